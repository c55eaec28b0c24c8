#include "dynamics/model/parameters.hpp"

#include <array>
#include <cmath>
#include <numbers>
#include <string>

#include "base/error.hpp"

namespace dyntrade {

double Parameters::log_gamma() const {
  const double x = (1 - eta) / theta;
  // ln Γ(1 + x)/x loses its digits near η = 1, where its series is exact enough.
  if (std::abs(x) < 1e-6) return (-std::numbers::egamma + std::numbers::pi * std::numbers::pi / 12 * x) / theta;
  return std::lgamma(1 + x) / (1 - eta);
}

double Parameters::investment_share(double discount) const { return alpha * delta / ((1 / discount - 1) / mu + delta); }

std::string NumericParameter::key() const {
  const std::string nest = "elasticity_";
  return name.starts_with(nest) ? "model.elasticity." + name.substr(nest.size()) : "model." + name;
}

const std::vector<NumericParameter>& numeric_parameters() {
  const Range positive = Range::above(0);
  // Results from before these existed are those of their defaults.
  const auto with_sectors = [](const char* name, double Parameters::*member, Range range, const char* meaning) {
    return NumericParameter{name, member, range, meaning, Parameters{}.*member, true};
  };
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
      {"uzawa_elasticity", &Parameters::uzawa_elasticity, positive, "Strength of the uzawa closure"},
      with_sectors("switching", &Parameters::switching, positive.up_to(1),
                   "With the sourcing friction: the share of purchases that may change supplier each year"),
      with_sectors("short_run_theta", &Parameters::short_run_theta, positive,
                   "With the sourcing friction: the trade elasticity of the other purchases, at most the sector's own"),
      with_sectors("labour_turnover", &Parameters::labour_turnover, positive.up_to(1),
                   "With the labour friction: the share of workers who leave their jobs each year"),
      with_sectors(
          "labour_mu", &Parameters::labour_mu, positive.below(1),
          "With the labour friction: the curvature of hiring; the nearer to 1, the more easily a sector hires"),
      with_sectors("elasticity_inputs", &Parameters::elasticity_inputs, positive,
                   "With sectors: the elasticity of substitution among inputs"),
      with_sectors("elasticity_value_added", &Parameters::elasticity_value_added, positive,
                   "With sectors: the same between value added and inputs"),
      with_sectors("elasticity_final", &Parameters::elasticity_final, positive,
                   "With sectors: the same among the goods of consumption, and among those of investment")};
  return all;
}

std::span<const Preset> presets() {
  static const std::array<Preset, 5> all{{
      {"fixed-price",
       {.nu_c = 0.88,
        .nu_x = 0.88,
        .mu = 1,
        .investment = Investment::fixed_share,
        .closure = Closure::balanced,
        .one_final_price = true}},
      {"fixed-rate", {.mu = 1, .investment = Investment::fixed_share, .closure = Closure::balanced}},
      {"baseline", {.mu = 1, .closure = Closure::balanced}},
      {"adjustment", {.closure = Closure::balanced}},
      {"imbalances", {}},
  }};
  return all;
}

Parameters preset(std::string_view name) {
  std::string known;
  for (const Preset& candidate : presets()) {
    if (candidate.name == name) return candidate.parameters;
    known += (known.empty() ? "" : ", ") + std::string(candidate.name);
  }
  throw InputError("unknown preset '" + std::string(name) + "': use one of " + known);
}

}  // namespace dyntrade
