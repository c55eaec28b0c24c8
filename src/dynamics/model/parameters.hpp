#pragma once

#include <span>
#include <string_view>
#include <vector>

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

struct Preset {
  std::string_view name;
  Parameters parameters;
};

/// The paper's models 1 to 5, in its order.
std::span<const Preset> presets();

/// Throws InputError for an unknown name.
Parameters preset(std::string_view name);

}  // namespace dyntrade
