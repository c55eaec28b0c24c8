#pragma once

#include "dynamics/model/household_rules.hpp"
#include "dynamics/model/parameters.hpp"

namespace dyntrade {

/// The parameters in the form that the equations use, and which version of each equation applies.
struct Rules : HouseholdRules {
  /// The rules of a transition path.
  explicit Rules(const Parameters& parameters);

  /// Makes E_x this share of GDP.
  void fix_investment_share(double share);

  /// Capital is X/δ rather than last year's choice.
  bool stationary = false;
  /// Those of the parameters, but an equilibrium of one year has none.
  Frictions frictions;

  /// A country whose capital share is not α invests in the same proportion less.
  double alpha, log_investment_share;
  // The rest is for the one-sector model.
  double theta, nu_c, nu_x, nu_m, log_gamma;
  /// ln of the constant ν^(−ν) (1−ν)^(ν−1) in each sector's unit cost.
  double log_cost_c, log_cost_x, log_cost_m;
};

}  // namespace dyntrade
