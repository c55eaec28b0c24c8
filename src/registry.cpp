#include "registry.hpp"

#include <array>

#include "cycles/closures/scenario.hpp"
#include "cycles/comovement/scenario.hpp"
#include "cycles/customer_capital/scenario.hpp"
#include "dynamics/run/dynamic_model.hpp"
#include "growth/growth_model.hpp"
#include "sectors/sector_model.hpp"

namespace dyntrade {

std::span<const TradeModel* const> trade_models() {
  static const std::array models{&sector_model(), &growth_model()};
  return models;
}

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
