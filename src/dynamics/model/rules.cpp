#include "dynamics/model/rules.hpp"

#include <cmath>

namespace dyntrade {
namespace {

double log_cost_constant(double nu) { return -nu * std::log(nu) - (nu < 1 ? (1 - nu) * std::log(1 - nu) : 0); }

}  // namespace

Rules::Rules(const Parameters& parameters)
    : HouseholdRules(parameters),
      frictions(parameters.frictions),
      alpha(parameters.alpha),
      log_investment_share(std::log(parameters.investment_share())),
      theta(parameters.theta),
      nu_c(parameters.nu_c),
      nu_x(parameters.nu_x),
      nu_m(parameters.nu_m),
      log_gamma(parameters.log_gamma()),
      log_cost_c(log_cost_constant(nu_c)),
      log_cost_x(log_cost_constant(nu_x)),
      log_cost_m(log_cost_constant(nu_m)) {}

void Rules::fix_investment_share(double share) {
  investment = InvestmentRule::fixed_share;
  log_investment_share = std::log(share);
}

}  // namespace dyntrade
