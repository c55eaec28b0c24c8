#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "settings/keys.hpp"

namespace dyntrade {

enum class Investment { euler, fixed_share };
enum class Closure { balanced, bond, portfolio_cost, debt_elastic, uzawa };
/// What a country's transfer from abroad keeps in step with: world GDP, or its own.
enum class DeficitRule { world, own };

/// What takes time in the model with sectors: changing suppliers, and moving capital or workers between sectors.
struct Frictions {
  bool sourcing = false, capital = false, labour = false;

  bool any() const { return sourcing || capital || labour; }
  bool operator==(const Frictions&) const = default;
};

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

  // The rest belong to the model with sectors, and docs/gradual.md explains them.
  Frictions frictions;
  /// ζ, the share of purchases that may change supplier each year. Where `sector_switching` is empty, it serves for
  /// all.
  double switching = 0.04;
  std::vector<double> sector_switching;
  /// ε, the trade elasticity of the other purchases. A sector whose θ is lower uses that.
  double short_run_theta = 0.7;
  /// λ, the share of workers who leave their jobs each year, and μL, the curvature of hiring.
  double labour_turnover = 0.1;
  double labour_mu = 0.8;
  /// Elasticities of substitution: among inputs, between value added and inputs, and among final goods.
  double elasticity_inputs = 1;
  double elasticity_value_added = 1;
  double elasticity_final = 1;
  /// φ by sector, the share of value added that a fixed resource earns. Empty means none.
  std::vector<double> resource_share;
  DeficitRule deficit_rule = DeficitRule::world;

  double switching_in(int sector) const { return sector_switching.empty() ? switching : sector_switching[sector]; }
  double resource_share_in(int sector) const { return resource_share.empty() ? 0 : resource_share[sector]; }
  bool has_resources() const {
    return std::ranges::any_of(resource_share, [](double share) { return share != 0; });
  }

  /// ln γ, the constant in the price of intermediates.
  double log_gamma() const;
  /// ρ, investment over GDP in a steady state in which the future is discounted by `discount`.
  double investment_share(double discount) const;
  double investment_share() const { return investment_share(beta); }
  bool holds_bonds() const { return closure != Closure::balanced; }

  bool operator==(const Parameters&) const = default;
};

/// A number of Parameters. Its key, its checks and its place in results and sweeps all follow from this.
struct NumericParameter {
  std::string name;
  double Parameters::*member;
  Range range;
  std::string meaning;
  /// Its value in results that were stored before it existed. Every new parameter needs one.
  std::optional<double> neutral = std::nullopt;
  /// Whether the one-sector model lacks it.
  bool needs_sectors = false;

  /// Such as "model.beta" or "model.elasticity.inputs".
  std::string key() const;
};

/// Results files keep them in this order, which their checksums depend on.
const std::vector<NumericParameter>& numeric_parameters();

struct Preset {
  std::string_view name;
  Parameters parameters;
};

/// The paper's models 1 to 5, in its order.
std::span<const Preset> presets();

/// Throws InputError for an unknown name.
Parameters preset(std::string_view name);

}  // namespace dyntrade
