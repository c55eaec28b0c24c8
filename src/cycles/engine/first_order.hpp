#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cycles/engine/equation_system.hpp"

namespace dyntrade::cycles {

/// `unit_root`: one solution does not explode, but it never returns to the steady state.
enum class Verdict { unique, unit_root, none, many };

/// "one bounded solution", "unit root", "no bounded solution" or "many bounded solutions".
std::string describe(Verdict verdict);

/// `automatic` takes cyclic reduction for large models, and QZ for small ones and wherever the other gives up.
enum class Method { automatic, qz, cyclic_reduction };

struct FirstOrderOptions {
  Method method = Method::automatic;
  /// A root whose modulus is this close to 1 is a unit root.
  double unit_root_tolerance = 1e-9;
  double steady_state_tolerance = 1e-8;
};

/// The state is x(t) = [the lagged variables at t-1; the shocks at t]. With no new innovation, the first part of
/// x(t+1) is `transition` x(t), and each shock is multiplied by its persistence.
struct StateSpace {
  Matrix transition;
  std::vector<double> persistence;
  /// Of the shocks' innovations.
  Matrix covariance;
  /// The eigenvalues of the lagged variables' law of motion.
  Roots roots;
  double unit_root_tolerance = 0.0;

  int lagged() const { return transition.rows(); }
  int shocks() const { return static_cast<int>(persistence.size()); }
  int size() const { return lagged() + shocks(); }
  /// Moves each column, a state, on by one period.
  Matrix advance(const Matrix& states) const;
};

/// The first-order solution of a model around its steady state.
class FirstOrder {
 public:
  /// Throws NoSolution if the model's values are no steady state. Having no unique solution is a verdict, not an error.
  explicit FirstOrder(const EquationSystem& model, const FirstOrderOptions& options = {});

  Verdict verdict() const { return verdict_; }
  /// The finite roots by rising modulus. One bounded solution needs the first `lagged()` alone inside the unit circle.
  const Roots& roots() const { return roots_; }
  int lagged() const { return lagged_; }
  /// The one that gave the verdict.
  Method method() const { return method_; }
  /// The largest relative error of the steady state and, where there is a solution, of the linear equations under it.
  double residual() const { return residual_; }

  bool has_solution() const { return verdict_ == Verdict::unique || verdict_ == Verdict::unit_root; }
  /// The verdict and what it rests on, such as "no bounded solution: 2 stable roots for 3 lagged variables".
  std::string diagnosis() const { return describe(verdict_) + ": " + reason_; }
  /// Throws NoSolution, with the diagnosis, unless `has_solution`. So do the two below.
  void require_solution() const;
  const StateSpace& state_space() const;
  /// [series, state]: how far each expression is from its steady-state value. Pass log(x) for x's log deviation.
  /// An expression may look ahead, in expectation, and one period back at variables that the equations lag.
  Matrix loadings(const std::vector<Number>& series) const;

 private:
  void check_solution(const EquationSystem& model);

  std::vector<EquationSystem::Unknown> unknowns_;
  /// For each variable, its place in the state or -1.
  std::vector<int> state_of_;
  int lagged_ = 0;
  Verdict verdict_ = Verdict::many;
  Method method_ = Method::qz;
  std::string reason_;
  Roots roots_;
  double residual_ = 0.0;
  StateSpace space_;
  /// [variable, state].
  Matrix policy_;
};

}  // namespace dyntrade::cycles
