#include "sectors/results/stored_economy.hpp"

namespace dyntrade::sectors {
namespace {

archive::Shape shape_of(std::initializer_list<int> lengths) { return {lengths.begin(), lengths.end()}; }

/// A Saver gets const data, and a Loader data to fill in.
void transfer_benchmark(auto& file, auto& economy, auto& benchmark) {
  const int countries = economy.countries();
  file.list("/sectors/code", economy.sector_code, {}, "Sector codes");
  const int sectors = economy.sector_count();
  file.list("/sectors/name", economy.sector_name, {sectors}, "Sector names");
  file.list("/economy/capital_share", economy.capital_shares, {countries}, "Capital's share of value added");
  const archive::Shape routes = shape_of({sectors, countries, countries});
  file.list("/sectors/theta", benchmark.theta, {sectors}, "Trade elasticities");
  file.stack("/economy/trade_shares", benchmark.trade_shares, routes,
             "Shares of spending, tariffs included, [sector, importer, exporter]");
  file.stack("/economy/tariffs", benchmark.tariffs, routes, "Tariffs in force, [sector, importer, exporter]");
  file.stack(
      "/economy/use_shares", benchmark.use_shares, shape_of({countries, sectors + 2, sectors}),
      "Shares of each user's spending, [country, user, good]. The users are the sectors, consumption and investment");
  file.table("/economy/value_added_shares", benchmark.value_added_shares, countries, sectors,
             "Value added over output");
  file.table("/economy/output", benchmark.output, countries, sectors, "Output at the start");
  file.table("/economy/spending", benchmark.spending, countries, sectors, "Spending at the start");
  file.list("/economy/gdp", benchmark.gdp, {countries}, "GDP at the start");
  file.list("/economy/consumption", benchmark.consumption, {countries}, "Spending on consumption at the start");
  file.list("/economy/investment", benchmark.investment, {countries}, "Spending on investment at the start");
  file.list("/economy/transfers", benchmark.transfers, {countries}, "Lasting deficits, as shares of world GDP");
  file.list("/economy/observed_investment", benchmark.observed_investment, {countries},
            "Investment over GDP in the data");
  file.attribute("/economy", "world_gdp", benchmark.money);
}

}  // namespace

void save_economy(archive::Saver& file, const Economy& economy) { transfer_benchmark(file, economy, *economy.sectors); }

void load_economy(archive::Loader& file, Economy& economy) {
  const auto benchmark = std::make_shared<SectorEconomy>();
  transfer_benchmark(file, economy, *benchmark);
  economy.sectors = benchmark;
}

}  // namespace dyntrade::sectors
