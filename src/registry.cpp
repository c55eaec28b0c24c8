#include "registry.hpp"

#include "cycles/closures/scenario.hpp"
#include "cycles/comovement/scenario.hpp"
#include "cycles/customer_capital/scenario.hpp"
#include "dynamics/run/dynamic_model.hpp"

namespace dyntrade {

Models all_models() {
  Models models;
  models.add(growth_model());
  models.add(cycles::as_model(cycles::comovement::business_cycle_model()));
  models.add(cycles::as_model(cycles::comovement::gravity_model()));
  models.add(cycles::as_model(cycles::closures::business_cycle_model()));
  models.add(cycles::as_model(cycles::customer_capital::business_cycle_model()));
  return models;
}

}  // namespace dyntrade
