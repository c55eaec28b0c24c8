#include "dynamics/model/household_rules.hpp"

#include <cmath>

#include "dynamics/model/parameters.hpp"

namespace dyntrade {

HouseholdRules::HouseholdRules(const Parameters& parameters)
    : investment(parameters.investment == Investment::fixed_share ? InvestmentRule::fixed_share
                 : parameters.mu == 1                             ? InvestmentRule::irreversible
                                                                  : InvestmentRule::euler),
      delta(parameters.delta),
      inverse_sigma(1 / parameters.sigma),
      mu(parameters.mu),
      log_beta(std::log(parameters.beta)),
      log_delta(std::log(delta)),
      log_mu(std::log(mu)),
      log_chi((1 - mu) * log_delta),
      gross_interest(1 / parameters.beta),
      log_peg(log_beta) {
  switch (parameters.closure) {
    case Closure::balanced:
      break;
    case Closure::bond:
      saving = SavingRule::bond;
      break;
    case Closure::portfolio_cost:
      saving = SavingRule::portfolio_cost;
      friction = parameters.portfolio_cost;
      break;
    case Closure::debt_elastic:
      saving = SavingRule::debt_elastic;
      friction = parameters.debt_elasticity;
      break;
    case Closure::uzawa:
      saving = SavingRule::uzawa;
      friction = parameters.uzawa_elasticity;
      break;
  }
}

void HouseholdRules::set_peg(double discount) {
  gross_interest = 1 / discount;
  log_peg = std::log(discount);
}

}  // namespace dyntrade
