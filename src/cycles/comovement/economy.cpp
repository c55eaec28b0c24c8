#include "cycles/comovement/economy.hpp"

#include <cmath>

namespace dyntrade::cycles::comovement {

double Parameters::growth() const { return std::pow(g_a / g_tau, 1.0 / (1.0 - alpha)); }

double Parameters::discount() const { return beta * std::pow(growth(), psi * (1.0 - gamma) - 1.0); }

double Parameters::hours() const {
  const double taste = psi / (1.0 - psi);
  return taste / (taste + consumption_share() / (1.0 - alpha));
}

double Parameters::unit_cost() const {
  return std::pow(rental_rate() / alpha, alpha) * std::pow(1.0 - alpha, alpha - 1.0);
}

}  // namespace dyntrade::cycles::comovement
