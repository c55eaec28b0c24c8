#include "registry.hpp"

#include "cycles/closures/scenario.hpp"
#include "cycles/comovement/scenario.hpp"
#include "cycles/customer_capital/scenario.hpp"
#include "dynamics/run/dynamic_model.hpp"
#include "growth/growth_model.hpp"
#include "sectors/sector_model.hpp"

namespace dyntrade {

const TradeModel& trade_model(bool with_sectors) { return with_sectors ? sector_model() : growth_model(); }

Models all_models() {
  Models models;
  models.add(dynamic_model());
  models.add(cycles::as_model(cycles::comovement::business_cycle_model()));
  models.add(cycles::as_model(cycles::comovement::gravity_model()));
  models.add(cycles::as_model(cycles::comovement::panel_model()));
  models.add(cycles::as_model(cycles::closures::business_cycle_model()));
  models.add(cycles::as_model(cycles::customer_capital::business_cycle_model()));
  return models;
}

}  // namespace dyntrade
