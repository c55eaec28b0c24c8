#include "growth/model/rules.hpp"

#include <cmath>

namespace dyntrade {
namespace {

double log_cost_constant(double nu) { return -nu * std::log(nu) - (nu < 1 ? (1 - nu) * std::log(1 - nu) : 0); }

}  // namespace

Rules::Rules(const Parameters& parameters)
    : investment(parameters.investment == Investment::fixed_share ? InvestmentRule::fixed_share
                 : parameters.mu == 1                             ? InvestmentRule::irreversible
                                                                  : InvestmentRule::euler),
      saving(SavingRule::balanced),
      theta(parameters.theta),
      alpha(parameters.alpha),
      delta(parameters.delta),
      inverse_sigma(1 / parameters.sigma),
      nu_c(parameters.nu_c),
      nu_x(parameters.nu_x),
      nu_m(parameters.nu_m),
      mu(parameters.mu),
      log_gamma(parameters.log_gamma()),
      log_beta(std::log(parameters.beta)),
      log_delta(std::log(delta)),
      log_mu(std::log(mu)),
      log_chi((1 - mu) * log_delta),
      log_investment_share(std::log(parameters.investment_share())),
      log_cost_c(log_cost_constant(nu_c)),
      log_cost_x(log_cost_constant(nu_x)),
      log_cost_m(log_cost_constant(nu_m)),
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

void Rules::set_peg(double discount) {
  gross_interest = 1 / discount;
  log_peg = std::log(discount);
}

void Rules::fix_investment_share(double share) {
  investment = InvestmentRule::fixed_share;
  log_investment_share = std::log(share);
}

}  // namespace dyntrade
