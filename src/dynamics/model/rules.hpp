#pragma once

#include <array>

#include "dynamics/model/household_rules.hpp"

namespace dyntrade {

/// One country's unknowns in one year. The symbols are those of equations.hpp.
namespace unknown {
enum : int {
  produced,     ///< ln G
  price,        ///< ln P_m
  consumption,  ///< ln E_c
  investment,   ///< ln(E_x/E_c), but see InvestmentRule::irreversible
  capital,      ///< ln K of next year
  assets,       ///< A of next year, over initial GDP
  count
};
/// Those that rise with the price level, one for one.
inline constexpr std::array<int, 3> nominal_logs{produced, price, consumption};
}  // namespace unknown

/// One country's equations in one year.
namespace equation {
enum : int { price, market, capital, investment, budget, saving, count };
}  // namespace equation

/// The parameters in the form that the equations use, and which version of each equation applies.
struct Rules : HouseholdRules {
  /// The rules of a transition path.
  explicit Rules(const Parameters& parameters);

  /// Makes E_x this share of GDP.
  void fix_investment_share(double share);

  /// Capital is X/δ rather than last year's choice.
  bool stationary = false;

  double theta, alpha, nu_c, nu_x, nu_m;
  double log_gamma, log_investment_share;
  /// ln of the constant ν^(−ν) (1−ν)^(ν−1) in each sector's unit cost.
  double log_cost_c, log_cost_x, log_cost_m;
};

}  // namespace dyntrade
