#include "tidy/tidy_tables.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "base/error.hpp"
#include "dynamics/model/indicators.hpp"
#include "files/csv_writer.hpp"
#include "tidy/terms_of_trade.hpp"

namespace dyntrade::tidy {
namespace {

std::string label_of(const Measure& measure) {
  if (measure.unit == "money") return measure.title + ", in the data's money a year";
  return measure.title + (measure.unit == "%" ? ", change from the path without the shock, %" : ", " + measure.unit);
}

std::set<std::string> names_in(std::string_view section) {
  std::set<std::string> names;
  for (const auto& line : formula_lines(section)) names.insert(line.first);
  return names;
}

/// For results that do not store their groups. They do not tell whether a merged region hides members of the EU.
std::vector<CountryGroup> groups_in_scenario(const Economy& economy, const Settings& scenario) {
  std::vector groups = country_groups({economy.iso, economy.name, {}, economy.sector_code}, {}, scenario);
  const bool is_merged = !scenario.children("economy.merge").empty() ||
                         (scenario.has("economy.rest") && scenario.text("economy.rest") == "pool");
  constexpr std::size_t whole_union = 27;
  if (is_merged && !scenario.has("groups.EU"))
    std::erase_if(groups, [](const Place& group) { return group.name == "EU" && group.members.size() < whole_union; });
  return groups;
}

/// A column's values for the groups, in one year and as [place, sector]. Empty where a group has no such value.
using OfGroups = std::function<Table(const std::string& name, int row)>;

class Tabulator {
 public:
  /// by_country or by_sector.
  using Lookup = std::function<Table(const Paths& paths, std::string_view name)>;

  Tabulator(const Solution& solution, const std::vector<Place>& places, const std::vector<int>& years, Lookup lookup,
            OfGroups of_groups)
      : path_(solution.outcome.path),
        without_(solution.no_shock ? solution.no_shock->path : solution.initial_steady_state),
        places_(places),
        years_(years),
        lookup_(std::move(lookup)),
        of_groups_(std::move(of_groups)) {
    for (const int year : years) table.years.push_back(solution.experiment.calendar_year(year));
    for (const Place& place : places) table.iso.push_back(place.name);
  }

  LongTable table;

  /// `base` and `values` are by country, in the base year and along the path.
  void add(const std::string& name, std::string_view label, const Table& base, const Table& values) {
    const int width = values.columns() / path_.countries();
    Table chosen(static_cast<int>(years_.size()), static_cast<int>(places_.size()) * width, NAN);
    for (const int row : chosen.held()) {
      const std::span<const double> countries = years_[row] == 0 ? base.row(0) : values.row(years_[row] - 1);
      std::optional<Table> groups;
      for (int place = 0; place < std::ssize(places_); ++place) {
        const std::vector<int>& members = places_[place].members;
        double* cells = &chosen(row, place * width);
        if (members.size() == 1) {
          std::ranges::copy(countries.subspan(static_cast<std::size_t>(members[0]) * width, width), cells);
          continue;
        }
        if (!groups) groups = of_groups_(name, row);
        if (!groups->empty()) std::ranges::copy(groups->row(place), cells);
      }
    }
    table.variables.push_back({name, std::string(label), std::move(chosen)});
  }
  void add(std::string_view name, std::string_view label) {
    add(std::string(name), label, lookup_(without_, name), lookup_(path_, name));
  }
  bool has(std::string_view name) const { return std::ranges::count(table.variables, name, &Variable::name) > 0; }

  /// The fields that results of every age have come first and the others last, so that no column changes its place.
  void add_first_fields(bool by_sector) {
    for (const Field& field : path_.fields()) {
      if (field.by_sector == by_sector && !field.neutral && field.friction == nullptr)
        add(field.name, field.description);
    }
  }
  void add_other_fields(bool by_sector) {
    for (const Field& field : path_.fields()) {
      if (field.by_sector == by_sector && !has(field.name)) add(field.name, field.description);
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
    Table none(1, change.columns());
    std::ranges::transform(without.row(0), none.row(0).begin(), [](double before) { return before > 0 ? 0 : NAN; });
    add(name + "_change", label_of({name, subject, "%"}), none, change);
  }

 private:
  const Paths& path_;
  const Paths& without_;
  const std::vector<Place>& places_;
  const std::vector<int>& years_;
  Lookup lookup_;
  OfGroups of_groups_;
};

}  // namespace

Table rows_of(const Table& table, const std::vector<int>& rows) {
  Table chosen(static_cast<int>(rows.size()), table.columns());
  for (const int row : chosen.held()) std::ranges::copy(table.row(rows[row]), chosen.row(row).begin());
  return chosen;
}

std::string LongTable::csv() const {
  std::vector<std::string> header{"year", "iso"};
  if (!sectors.empty()) header.emplace_back("sector");
  for (const Variable& variable : variables) header.push_back(variable.name);
  CsvWriter writer(header);
  for (int row = 0; row < std::ssize(years); ++row) {
    for (int cell = 0; cell < rows_a_year(); ++cell) {
      writer.add(years[row]).add(iso_of(cell));
      if (!sectors.empty()) writer.add(sector_of(cell));
      for (const Variable& variable : variables) writer.add(variable.values(row, cell));
      writer.end_row();
    }
  }
  return writer.take();
}

StoredResults read_intact_results(const std::filesystem::path& file_or_folder) {
  std::error_code absent;
  const std::filesystem::path file =
      std::filesystem::is_directory(file_or_folder, absent) ? file_or_folder / "results.h5" : file_or_folder;
  StoredResults stored = read_results(file);
  if (!stored.checksum_matches.value_or(true))
    throw InputError(file.string() + " has been changed or damaged since it was written; solve its scenario again");
  if (std::vector<CountryGroup>& groups = stored.solution.experiment.groups; groups.empty())
    groups = groups_in_scenario(stored.solution.economy, stored_scenario(stored));
  return stored;
}

Settings stored_scenario(const StoredResults& results) {
  try {
    return Settings::parse(results.scenario);
  } catch (const InputError&) {
    return {};  // A program that uses the library may have stored any text.
  }
}

LongTable paths_table(const StoredResults& results, Measures& measures, const std::vector<int>& years) {
  const Solution& solution = results.solution;
  const std::set<std::string> lines = names_in("by place");
  Tabulator columns(solution, measures.places(), years, by_country, [&](const std::string& name, int row) {
    if (!lines.contains(name)) return Table();
    Table places = rows_of(measures.by_place(name), {years[row]});
    places.shrink(places.columns(), 1);
    return places;
  });
  columns.table.name = "paths";
  columns.add_first_fields(false);
  columns.add("real_gdp", "Real income: GDP at market prices over the price of consumption");
  columns.add("real_wage", "The wage over the price of consumption");
  columns.add("exports", "Exports before tariffs, as a share of world GDP");
  columns.add("imports", "Imports before tariffs, as a share of world GDP");
  columns.add("terms_of_trade", "Export prices over import prices; 1 in the initial steady state",
              Table(1, solution.economy.countries(), solution.no_shock ? NAN : 1),
              terms_of_trade(results, std::ranges::max(years)));
  columns.add("trade_balance_to_gdp", "Exports less imports, % of GDP");
  columns.add_change("real_gdp", "Real income");
  columns.add_change("real_wage", "Real wage");
  columns.add_change("consumption", "Real consumption");
  columns.add_change("investment", "Real investment");
  columns.add_change("capital", "Capital");
  columns.add_change("exports", "Value of exports");
  columns.add_change("imports", "Value of imports");
  columns.add_other_fields(false);
  for (const Measure& measure : reported_measures()) {
    if (columns.has(measure.name)) continue;
    columns.table.variables.push_back(
        {measure.name, label_of(measure), rows_of(measures.by_place(measure.name), years)});
  }
  return std::move(columns.table);
}

LongTable sector_paths_table(const Solution& solution, const Measures& measures, const std::vector<int>& years) {
  std::map<int, std::map<std::string, Table>> of_groups;
  Tabulator columns(
      solution, measures.places(), years,
      [&](const Paths& paths, std::string_view name) { return by_sector(paths, name, solution.experiment.parameters); },
      [&](const std::string& name, int row) {
        if (!of_groups.contains(row)) of_groups[row] = measures.by_place_and_sector(years[row]);
        return of_groups[row][name];
      });
  columns.table.name = "sector_paths";
  columns.table.sectors = solution.economy.sector_code;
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
  return std::move(columns.table);
}

}  // namespace dyntrade::tidy
