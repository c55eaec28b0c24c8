#include "dynamics/model/paths.hpp"

#include <array>

namespace dyntrade {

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

std::vector<Table*> Paths::tables() {
  std::vector<Table*> all;
  for (const PathField& field : path_fields()) all.push_back(&(this->*field.table));
  if (sectors.empty()) return all;
  all.push_back(&sectors.transfers);
  for (const SectorField& field : sector_fields()) all.push_back(&(sectors.*field.table));
  return all;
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
