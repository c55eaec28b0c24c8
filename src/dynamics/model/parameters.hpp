#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "settings/keys.hpp"

namespace dyntrade {

enum class Investment { euler, fixed_share };
enum class Closure { balanced, bond, portfolio_cost, debt_elastic, uzawa };

/// The defaults are the `imbalances` preset. docs/model.md has the meaning of each.
struct Parameters {
  double theta = 4.0;
  double eta = 2.0;
  double alpha = 0.33;
  double beta = 0.96;
  double delta = 0.06;
  double sigma = 0.67;
  double nu_c = 0.91;
  double nu_x = 0.33;
  double nu_m = 0.28;
  double mu = 0.55;
  Investment investment = Investment::euler;
  Closure closure = Closure::bond;
  /// Calibrate both final goods to the price of GDP, so that A_c = A_x.
  bool one_final_price = false;
  /// Strengths of the three stationary closures (γ, ψ and κ); only the chosen closure's is used.
  double portfolio_cost = 0.01;
  double debt_elasticity = 0.01;
  double uzawa_elasticity = 0.04;
  /// Raise calibrated iceberg costs to at least 1, as the paper does. Trade shares then depend on θ.
  bool cost_floor = false;
  /// In the model with sectors, θ by sector. Where it is empty, the data's values serve, or else `theta`.
  std::vector<double> sector_theta;

  /// ln γ, the constant in the price of intermediates.
  double log_gamma() const;
  /// ρ, investment over GDP in a steady state in which the future is discounted by `discount`.
  double investment_share(double discount) const;
  double investment_share() const { return investment_share(beta); }
  bool holds_bonds() const { return closure != Closure::balanced; }

  bool operator==(const Parameters&) const = default;
};

/// A number of Parameters. Its key `model.NAME`, its checks and its place in results and sweeps all follow from this.
struct NumericParameter {
  std::string name;
  double Parameters::*member;
  Range range;
  std::string meaning;
  /// Its value in results that were stored before it existed. Every new parameter needs one.
  std::optional<double> neutral = std::nullopt;
};

/// Results files keep them in this order, which their checksums depend on.
inline const std::vector<NumericParameter>& numeric_parameters() {
  const Range positive = Range::above(0);
  static const std::vector<NumericParameter> all{
      {"theta", &Parameters::theta, positive,
       "Trade elasticity; with one sector it must exceed eta - 1. With sectors, the data's own serve unless you set "
       "it"},
      {"eta", &Parameters::eta, positive, "Elasticity between varieties; it only scales the price of intermediates"},
      {"alpha", &Parameters::alpha, positive.below(1), "Capital's share of value added"},
      {"beta", &Parameters::beta, positive.below(1), "Discount factor"},
      {"delta", &Parameters::delta, positive.up_to(1), "Depreciation rate"},
      {"sigma", &Parameters::sigma, positive,
       "Intertemporal elasticity of substitution, not risk aversion; 1 is log utility"},
      {"nu_c", &Parameters::nu_c, positive.up_to(1), "Value added's share of output in consumption goods"},
      {"nu_x", &Parameters::nu_x, positive.up_to(1), "Value added's share of output in investment goods"},
      {"nu_m", &Parameters::nu_m, positive.up_to(1), "Value added's share of output in intermediates"},
      {"mu", &Parameters::mu, positive.up_to(1), "Curvature of capital accumulation; 1 means no adjustment cost"},
      {"portfolio_cost", &Parameters::portfolio_cost, positive, "Strength of the portfolio-cost closure"},
      {"debt_elasticity", &Parameters::debt_elasticity, positive, "Strength of the debt-elastic closure"},
      {"uzawa_elasticity", &Parameters::uzawa_elasticity, positive, "Strength of the uzawa closure"}};
  return all;
}

struct Preset {
  std::string_view name;
  Parameters parameters;
};

/// The paper's models 1 to 5, in its order.
std::span<const Preset> presets();

/// Throws InputError for an unknown name.
Parameters preset(std::string_view name);

}  // namespace dyntrade
