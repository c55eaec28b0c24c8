#pragma once

#include <string>
#include <vector>

#include "cycles/engine/linear_algebra.hpp"
#include "cycles/engine/number.hpp"

namespace dyntrade::cycles {

/// A model is its nonlinear equations, evaluated once at the steady state on numbers that carry derivatives:
///
///     EquationSystem model;
///     const Number a = exp(model.shock("a", 0.95, 0.01));
///     const Number k = model.variable("k", steady_k), c = model.variable("c", steady_c);
///     model.equation("resources", c + k, a * pow(last(k), alpha));
///     model.equation("Euler", 1 / c, beta * next(alpha * a * pow(last(k), alpha - 1) / c));
///
/// A variable may be dated last period, now or next period; a shock now or next period.
class EquationSystem {
 public:
  struct Unknown {
    std::string name;
    double steady = 0.0;
    bool is_shock = false;
    /// Its place among the variables, or among the shocks.
    int position = 0;
  };
  struct Equation {
    std::string name;
    /// Left side less right, in units of its largest derivative.
    Number gap;
  };

  /// Approximated in logs. Throws NoSolution unless `steady` is positive and finite.
  Number variable(const std::string& name, double steady);
  /// Approximated in levels, for what may be zero or negative. `unit` is a typical size of its changes.
  Number level_variable(const std::string& name, double steady, double unit = 1.0);
  /// An outside process w' = persistence w + innovation, zero in the steady state. A persistence of 0 gives the bare
  /// innovation, and 1 a random walk.
  Number shock(const std::string& name, double persistence, double innovation_sd = 0.0);
  /// Of the innovations of two shocks, as `shock` returned them.
  void correlate(const Number& first, const Number& second, double correlation);
  /// Replaces every standard deviation and correlation; [shock, shock] in the order of declaration.
  void set_covariance(Matrix covariance);

  void equation(const std::string& name, const Number& left, const Number& right);

  int variables() const { return static_cast<int>(unknowns_.size()) - shocks(); }
  int shocks() const { return static_cast<int>(persistence_.size()); }
  /// The place of a shock, as `shock` returned it, among the shocks.
  int shock_position(const Number& shock) const;
  /// Indexed by Partial::unknown.
  const std::vector<Unknown>& unknowns() const { return unknowns_; }
  const std::vector<Equation>& equations() const { return equations_; }
  const std::vector<double>& persistence() const { return persistence_; }
  Matrix covariance() const;

  /// The largest gap of any equation. Throws NoSolution, naming the equation, if it exceeds `tolerance`.
  double check_steady_state(double tolerance) const;

 private:
  struct Correlation {
    int first;
    int second;
    double value;
  };

  std::vector<Unknown> unknowns_;
  std::vector<Equation> equations_;
  std::vector<double> persistence_;
  std::vector<double> innovation_sd_;
  std::vector<Correlation> correlations_;
  Matrix covariance_;
};

}  // namespace dyntrade::cycles
