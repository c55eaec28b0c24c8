#include "tidy/tidy_tables.hpp"

#include <algorithm>
#include <cmath>

#include "dynamics/model/indicators.hpp"
#include "tidy/terms_of_trade.hpp"

namespace dyntrade::tidy {
namespace {

class Tabulator {
 public:
  /// by_country or by_sector.
  using Lookup = std::function<Table(const Paths& paths, std::string_view name)>;

  Tabulator(const Solution& solution, LongTable& table, Lookup lookup)
      : path_(solution.outcome.path),
        without_(solution.no_shock ? solution.no_shock->path : solution.initial_steady_state),
        table_(table),
        lookup_(std::move(lookup)) {}

  void add(std::string_view name, std::string_view label, Table values) {
    values.shrink(table_.years, values.columns());
    table_.variables.push_back({std::string(name), std::string(label), std::move(values)});
  }
  void add(std::string_view name, std::string_view label) { add(name, label, lookup_(path_, name)); }

  /// The fields that results of every age have come first and the others last, so that no column changes its place.
  void add_first_fields(bool by_sector) {
    for (const Field& field : path_.fields()) {
      if (field.by_sector == by_sector && !field.neutral && field.friction == nullptr)
        add(field.name, field.description);
    }
  }
  void add_other_fields(bool by_sector) {
    for (const Field& field : path_.fields()) {
      const auto is_it = [&](const auto& variable) { return variable.name == field.name; };
      if (field.by_sector == by_sector && std::ranges::none_of(table_.variables, is_it))
        add(field.name, field.description);
    }
  }

  /// Adds <name>_change, which is NaN where the value without the shock is 0.
  void add_change(const std::string& name, const std::string& subject) {
    const Table without = lookup_(without_, name);
    Table change = lookup_(path_, name);
    for (int row = 0; row < change.rows(); ++row) {
      for (int cell = 0; cell < change.columns(); ++cell) {
        const double before = without(std::min(row, without.rows() - 1), cell);
        change(row, cell) = before > 0 ? 100 * (change(row, cell) / before - 1) : NAN;
      }
    }
    add(name + "_change", subject + ", change from the path without the shock, %", std::move(change));
  }

 private:
  const Paths& path_;
  const Paths& without_;
  LongTable& table_;
  Lookup lookup_;
};

void add_by_country(const StoredResults& results, LongTable& table) {
  const Solution& solution = results.solution;
  Tabulator columns(solution, table, by_country);
  columns.add_first_fields(false);
  columns.add("real_gdp", "Factor income plus revenue from taxes on trade, over the price of consumption");
  columns.add("real_wage", "The wage over the price of consumption");
  columns.add("exports", "Exports before tariffs, as a share of world GDP");
  columns.add("imports", "Imports before tariffs, as a share of world GDP");
  columns.add("terms_of_trade", "Export prices over import prices; 1 in the initial steady state",
              terms_of_trade(results, table.years));
  columns.add("trade_balance_to_gdp", "Exports less imports, % of GDP");
  columns.add_change("real_gdp", "Real GDP");
  columns.add_change("real_wage", "Real wage");
  columns.add_change("consumption", "Real consumption");
  columns.add_change("investment", "Real investment");
  columns.add_change("capital", "Capital");
  columns.add_change("exports", "Value of exports");
  columns.add_change("imports", "Value of imports");
  columns.add_other_fields(false);
}

void add_by_sector(const Solution& solution, LongTable& table) {
  Tabulator columns(solution, table, [&](const Paths& paths, std::string_view name) {
    return by_sector(paths, name, solution.experiment.parameters);
  });
  columns.add_first_fields(true);
  columns.add("real_output", "Output over the unit cost");
  columns.add_change("real_output", "Real output");
  columns.add_change("exports", "Value of exports");
  columns.add_change("imports", "Value of imports");
  columns.add("employment", "Employment; the country's starting population is 1");
  columns.add("capital", "The sector's capital at the start of the year");
  columns.add("wage", "The sector's wage bill over its employment");
  columns.add("real_wage", "That wage over the price of consumption");
  columns.add_change("employment", "Employment");
  columns.add_change("capital", "Capital");
  columns.add_change("real_wage", "Real wage");
  columns.add_other_fields(true);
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
