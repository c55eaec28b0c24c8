#include "dynamics/measures/measures.hpp"

#include <algorithm>
#include <cmath>

#include "dynamics/model/indicators.hpp"

namespace dyntrade {
namespace {

/// The base year is its own year before.
Table year_before(const Table& table) {
  Table before = table;
  std::copy(table.values().begin(), table.values().end() - table.columns(), before.values().begin() + table.columns());
  return before;
}

Table finite_or_missing(Table table) {
  std::ranges::replace_if(
      table.values(), [](double value) { return std::isinf(value); }, NAN);
  return table;
}

std::optional<Table> table_under(const NamedTables& tables, std::string_view name) {
  const auto found = tables.find(name);
  return found == tables.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace

std::vector<Measure> reported_measures() {
  std::vector<Measure> measures;
  for (const auto& [name, text] : formula_lines("measures")) {
    const std::size_t bar = text.find(" | ");
    measures.push_back({name, text.substr(0, bar), text.substr(bar + 3)});
  }
  return measures;
}

Measures::Measures(const Solution& solution, const RoutesByYear& routes, std::vector<Place> places, int last_year)
    : solution_(solution),
      without_(solution.no_shock ? solution.no_shock->path : solution.initial_steady_state),
      places_(std::move(places)),
      last_year_(last_year),
      sums_(route_sums(solution, routes, places_, last_year)),
      base_by_member_({"by member", "by country"},
                      [this](std::string_view name) { return of_member(name, without_, base_by_member_); }),
      by_member_({"by member", "by country"},
                 [this](std::string_view name) { return of_member(name, solution_.outcome.path, by_member_); }),
      by_place_({"by place"}, [this](std::string_view name) { return of_place(name); }) {
  for (const WelfareColumn& column : welfare_columns) {
    Table gains(1, solution.economy.countries());
    std::ranges::copy(solution.welfare.*column.values, gains.values().begin());
    by_member_.set(column.name, std::move(gains));
  }
  by_place_.set("world_gdp", solution.economy.world_gdp() > 0 ? solution.economy.world_gdp() : NAN);
}

std::optional<Table> Measures::of_member(std::string_view name, const Paths& paths, FormulaScope& own) {
  if (drop_prefix(name, "base_")) return base_by_member_.value(name);
  if (drop_prefix(name, "previous_")) return year_before(own.value(name));
  const std::optional<Table> path = stored_by_country(paths, name), base = stored_by_country(without_, name);
  if (!path || !base) return std::nullopt;
  Table years(last_year_ + 1, path->columns());
  std::ranges::copy(base->row(0), years.row(0).begin());
  for (int year = 1; year <= last_year_; ++year)
    std::ranges::copy(path->row(std::min(year, path->rows()) - 1), years.row(year).begin());
  return years;
}

std::optional<Table> Measures::of_place(std::string_view name) {
  if (drop_prefix(name, "previous_")) return year_before(by_place_.value(name));
  if (!drop_prefix(name, "members_")) return table_under(sums_.by_place, name);
  const Table members = by_member_.table(name, Table(last_year_ + 1, solution_.economy.countries()));
  Table sums(members.rows(), static_cast<int>(places_.size()));
  for (const int year : sums.held()) {
    for (int place = 0; place < sums.columns(); ++place) {
      for (const int i : places_[place].members) sums(year, place) += members(year, i);
    }
  }
  return sums;
}

Table Measures::by_place(std::string_view name) { return finite_or_missing(by_place_.value(name)); }

std::map<std::string, Table> Measures::by_place_and_sector(int year) const {
  const int sectors = solution_.economy.sector_count();
  const Paths base = without_.one_year(std::clamp(year, 1, without_.years()) - 1);
  const Paths now = year == 0 ? base : solution_.outcome.path.one_year(year - 1);
  FormulaScope by_member({"by member and sector"}, [&](std::string_view name) -> std::optional<Table> {
    const bool is_now = drop_prefix(name, "now_");
    if (!is_now && !drop_prefix(name, "base_")) return std::nullopt;
    Table values = by_sector(is_now ? now : base, name, solution_.experiment.parameters);
    values.shrink(solution_.economy.countries(), sectors);
    return values;
  });
  FormulaScope scope({"by place and sector"}, [&](std::string_view name) -> std::optional<Table> {
    if (!drop_prefix(name, "members_")) return table_under(sums_.by_sector[year], name);
    const Table& members = by_member.value(name);
    Table sums(static_cast<int>(places_.size()), sectors);
    for (const int place : sums.held()) {
      for (const int i : places_[place].members)
        std::ranges::transform(sums.row(place), members.row(i), sums.row(place).begin(), std::plus{});
    }
    return sums;
  });
  std::map<std::string, Table> lines;
  for (const auto& line : formula_lines("by place and sector"))
    lines[line.first] = finite_or_missing(scope.value(line.first));
  return lines;
}

}  // namespace dyntrade
