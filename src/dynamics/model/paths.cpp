#include "dynamics/model/paths.hpp"

#include <array>
#include <utility>

#include "parallel/spread.hpp"

namespace dyntrade {
namespace {

template <class AnyPaths>
auto tables_of(AnyPaths& paths, bool with_sectors) {
  std::vector<decltype(&paths.gdp)> all;
  for (const PathField& field : path_fields()) all.push_back(&(paths.*field.table));
  if (!with_sectors) return all;
  all.push_back(&paths.sectors.transfers);
  for (const SectorField& field : sector_fields()) all.push_back(&(paths.sectors.*field.table));
  return all;
}

/// The same final stocks, and in place of each table, in order, what `make` makes of it.
Paths with_tables(const Paths& paths, const std::function<Table(const Table&)>& make) {
  Paths result;
  result.final_capital = paths.final_capital;
  result.final_assets = paths.final_assets;
  const std::vector<const Table*> from = paths.tables();
  const std::vector<Table*> to = tables_of(result, !paths.sectors.empty());
  for (std::size_t k = 0; k < from.size(); ++k) *to[k] = make(*from[k]);
  return result;
}

}  // namespace

Paths::Paths(int years, int countries) : final_capital(countries), final_assets(countries) {
  for (const PathField& field : path_fields()) this->*field.table = Table(years, countries);
}

double Paths::trade_to_gdp(int row) const {
  double imports = 0;
  double world_gdp = 0;
  for (int i = 0; i < countries(); ++i) {
    imports += intermediates_used(row, i) * (1 - home_share(row, i)) - tariff_revenue(row, i);
    world_gdp += gdp(row, i);
  }
  return 200 * imports / world_gdp;
}

std::vector<Table*> Paths::tables() { return tables_of(*this, !sectors.empty()); }

std::vector<const Table*> Paths::tables() const { return tables_of(*this, !sectors.empty()); }

Paths Paths::one_year(int row) const {
  std::vector<double> values;
  for (const Table* table : tables()) {
    if (held_years().contains(row)) {
      values.insert(values.end(), table->row(row).begin(), table->row(row).end());
    } else {
      values.resize(values.size() + table->columns());
    }
  }
  holders.broadcast(std::span(values), holder_of(holders, gdp, row));
  const double* next = values.data();
  return with_tables(*this, [&](const Table& table) {
    Table year(1, table.columns());
    std::copy_n(std::exchange(next, next + table.columns()), table.columns(), year.values().begin());
    return year;
  });
}

Paths Paths::gathered() const {
  const Slice wanted{0, holders.is_root() ? years() : 0};
  Paths whole = with_tables(*this, [&](const Table& table) { return fetch_rows(holders, table, wanted); });
  if (!holders.is_root()) return {};
  return whole;
}

std::vector<double> Paths::from_capital(const std::function<double(std::span<const double>, int)>& of_country) const {
  const Slice own = holders.own_part(countries());
  const Table columns = fetch_block(holders, capital, 0, {{0, years()}, own});
  std::vector<double> results(countries()), stocks(years() + 1);
  for (const int i : own) {
    for (int t = 0; t < years(); ++t) stocks[t] = columns(t, i - own.first);
    stocks.back() = final_capital[i];
    results[i] = of_country(stocks, i);
  }
  holders.sum(results);
  return results;
}

std::span<const SectorField> sector_fields() {
  static constexpr auto fields = std::to_array<SectorField>({
      {"output", &SectorPaths::output, "Value G of the sector's output, as a share of world GDP"},
      {"value_added", &SectorPaths::value_added, "The sector's value added"},
      {"price", &SectorPaths::price, "Price of the sector's goods to the country's buyers; 1 at the start"},
      {"unit_cost", &SectorPaths::unit_cost, "Unit cost of the country's own producers; 1 at the start"},
      {"spending", &SectorPaths::spending, "Spending M on the sector's goods from all origins, tariffs included"},
      {"exports", &SectorPaths::exports, "Exports, before tariffs"},
      {"imports", &SectorPaths::imports, "Imports, before tariffs"},
      {"home_share", &SectorPaths::home_share, "Share of that spending that goes to home producers"},
  });
  return fields;
}

std::span<const PathField> path_fields() {
  static constexpr auto fields = std::to_array<PathField>({
      {"gdp", &Paths::gdp, "Factor income Y = wL + rK, as a share of world GDP"},
      {"consumption", &Paths::consumption, "Real consumption C"},
      {"investment", &Paths::investment, "Real investment X"},
      {"capital", &Paths::capital, "Capital K at the start of the year"},
      {"assets", &Paths::assets, "Net foreign assets A at the start of the year, in units of the year before"},
      {"price_consumption", &Paths::price_consumption, "Price of consumption P_c"},
      {"price_investment", &Paths::price_investment, "Price of investment P_x"},
      {"price_intermediates", &Paths::price_intermediates, "Price of the bundle of intermediates P_m"},
      {"price_capital", &Paths::price_capital, "Value Q of a unit of installed capital"},
      {"wage", &Paths::wage, "Wage w"},
      {"rental_rate", &Paths::rental_rate, "Rental rate of capital r"},
      {"net_exports", &Paths::net_exports, "Exports less imports, both before tariffs"},
      {"current_account", &Paths::current_account, "Next year's assets less this year's"},
      {"home_share", &Paths::home_share, "Share of spending on intermediates that goes to home producers"},
      {"interest_rate", &Paths::interest_rate, "Interest rate q on the assets held at the start of the year"},
      {"tariff_revenue", &Paths::tariff_revenue, "Tariff revenue R, paid to the importer's household"},
      {"intermediates_produced", &Paths::intermediates_produced, "Value G of intermediates produced"},
      {"intermediates_used", &Paths::intermediates_used, "Value M of intermediates used, tariffs included"},
      {"population", &Paths::population, "Population L"},
  });
  return fields;
}

}  // namespace dyntrade
