#include "tidy/tidy_tables.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "tidy/terms_of_trade.hpp"

namespace dyntrade::tidy {
namespace {

/// A value in one row of an equilibrium, for a country or for a country's sector.
using Measure = std::function<double(const Paths& paths, int row, int cell)>;

class Tabulator {
 public:
  Tabulator(const Solution& solution, LongTable& table, int cells)
      : path_(solution.outcome.path),
        without_(solution.no_shock ? solution.no_shock->path : solution.initial_steady_state),
        table_(table),
        cells_(cells) {}

  void add(std::string_view name, std::string_view label, const Measure& measure) {
    Table values(table_.years, cells_);
    for (int row = 0; row < values.rows(); ++row) {
      for (int cell = 0; cell < cells_; ++cell) values(row, cell) = measure(path_, row, cell);
    }
    table_.variables.push_back({std::string(name), std::string(label), std::move(values)});
  }

  /// Adds <name>_change, which is NaN where the value without the shock is 0.
  void add_change(const std::string& name, const std::string& subject, const Measure& measure) {
    add(name + "_change", subject + ", change from the path without the shock, %",
        [&](const Paths& paths, int row, int cell) {
          const double before = measure(without_, std::min(row, without_.years() - 1), cell);
          return before > 0 ? 100 * (measure(paths, row, cell) / before - 1) : NAN;
        });
  }

 private:
  const Paths& path_;
  const Paths& without_;
  LongTable& table_;
  int cells_;
};

Measure stored(Table Paths::*table) {
  return [table](const Paths& paths, int row, int i) { return (paths.*table)(row, i); };
}

Measure stored(Table SectorPaths::*table) {
  return [table](const Paths& paths, int row, int cell) { return (paths.sectors.*table)(row, cell); };
}

double real_gdp(const Paths& paths, int row, int i) {
  return (paths.gdp(row, i) + paths.tariff_revenue(row, i)) / paths.price_consumption(row, i);
}

double real_wage(const Paths& paths, int row, int i) { return paths.wage(row, i) / paths.price_consumption(row, i); }

/// Behind a closed border, the differences below would leave rounding errors of either sign.
double without_rounding(double trade, const Paths& paths, int row, int i) {
  return trade > 1e-9 * paths.gdp(row, i) ? trade : 0;
}

double imports(const Paths& paths, int row, int i) {
  const double spent_abroad = paths.intermediates_used(row, i) * (1 - paths.home_share(row, i));
  return without_rounding(spent_abroad - paths.tariff_revenue(row, i), paths, row, i);
}

double exports(const Paths& paths, int row, int i) {
  return without_rounding(imports(paths, row, i) + paths.net_exports(row, i), paths, row, i);
}

double real_output(const Paths& paths, int row, int cell) {
  return paths.sectors.output(row, cell) / paths.sectors.unit_cost(row, cell);
}

void add_by_country(const StoredResults& results, LongTable& table) {
  Tabulator columns(results.solution, table, results.solution.economy.countries());
  for (const PathField& field : path_fields()) columns.add(field.name, field.description, stored(field.table));
  if (results.solution.economy.sectors)
    columns.add("transfers", "The lasting transfer that pays for the deficit", stored(&SectorPaths::transfers));
  columns.add("real_gdp", "Factor income plus tariff revenue, over the price of consumption", real_gdp);
  columns.add("real_wage", "The wage over the price of consumption", real_wage);
  columns.add("exports", "Exports before tariffs, as a share of world GDP", exports);
  columns.add("imports", "Imports before tariffs, as a share of world GDP", imports);
  const Table terms = terms_of_trade(results, table.years);
  columns.add("terms_of_trade", "Export prices over import prices; 1 in the initial steady state",
              [&](const Paths&, int row, int i) { return terms(row, i); });
  columns.add("trade_balance_to_gdp", "Exports less imports, % of GDP",
              [](const Paths& paths, int row, int i) { return 100 * paths.net_exports(row, i) / paths.gdp(row, i); });
  columns.add_change("real_gdp", "Real GDP", real_gdp);
  columns.add_change("real_wage", "Real wage", real_wage);
  columns.add_change("consumption", "Real consumption", stored(&Paths::consumption));
  columns.add_change("investment", "Real investment", stored(&Paths::investment));
  columns.add_change("capital", "Capital", stored(&Paths::capital));
  columns.add_change("exports", "Value of exports", exports);
  columns.add_change("imports", "Value of imports", imports);
}

void add_by_sector(const Solution& solution, LongTable& table) {
  Tabulator columns(solution, table, solution.outcome.path.sectors.output.columns());
  for (const SectorField& field : sector_fields()) columns.add(field.name, field.description, stored(field.table));
  columns.add("real_output", "Output over the unit cost", real_output);
  columns.add_change("real_output", "Real output", real_output);
  columns.add_change("exports", "Value of exports", stored(&SectorPaths::exports));
  columns.add_change("imports", "Value of imports", stored(&SectorPaths::imports));
}

}  // namespace

std::vector<LongTable> long_tables(const StoredResults& results, int years) {
  const Economy& economy = results.solution.economy;
  const int first_year = results.solution.experiment.first_year;
  std::vector<LongTable> tables{{"paths", first_year, years, economy.iso}};
  add_by_country(results, tables.back());
  if (economy.sectors) {
    tables.push_back({"sector_paths", first_year, years, economy.iso, economy.sector_code});
    add_by_sector(results.solution, tables.back());
  }
  return tables;
}

}  // namespace dyntrade::tidy
