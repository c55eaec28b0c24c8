#include "dynamics/model/economy.hpp"

#include "dynamics/trade_model.hpp"

namespace dyntrade {

Economy with_importers(const Economy& economy, Slice importers, const Communicator& holders) {
  Economy copy = economy;
  copy.holders = holders;
  trade_model(economy).fetch_importers(copy, economy.holders, importers);
  return copy;
}

Economy whole_economy(Economy economy) {
  if (economy.holders.size() == 1) return economy;
  return with_importers(economy, {0, economy.countries()}, {});
}

}  // namespace dyntrade
