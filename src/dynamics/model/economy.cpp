#include "dynamics/model/economy.hpp"

#include "parallel/spread.hpp"

namespace dyntrade {

Economy with_importers(const Economy& economy, Slice importers, const Communicator& holders) {
  Economy copy = economy;
  copy.holders = holders;
  if (!economy.sectors) {
    copy.iceberg = fetch_rows(economy.holders, economy.iceberg, importers);
    return copy;
  }
  const auto sectors = std::make_shared<SectorEconomy>(*economy.sectors);
  sectors->holders = holders;
  sectors->trade_shares = fetch_rows(economy.holders, sectors->trade_shares, importers);
  sectors->tariffs = fetch_rows(economy.holders, sectors->tariffs, importers);
  sectors->use_shares = fetch_tables(economy.holders, sectors->use_shares, importers);
  copy.sectors = sectors;
  return copy;
}

Economy whole_economy(Economy economy) {
  if (economy.holders.size() == 1) return economy;
  return with_importers(economy, {0, economy.countries()}, {});
}

}  // namespace dyntrade
