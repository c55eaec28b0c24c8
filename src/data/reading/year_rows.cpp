#include "data/reading/year_rows.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace dyntrade::data_files {
namespace {

using RowVisit = std::function<void(int row)>;

std::string_view year_written(std::string_view cell) {
  return cell.ends_with(".0") || cell.ends_with(",0") ? cell.substr(0, cell.size() - 2) : cell;
}

/// Empty for a sound cell.
std::string fault_in_year(std::string_view cell, const DataOptions& options) {
  if (is_missing_value(cell)) return "the year is missing; fill it in";
  // Dropping such rows as another year's would silently turn their flows into zeros.
  const std::string_view year = year_written(cell);
  if (!options.year || year.find_first_not_of("0123456789") == year.npos) return {};
  return fmt::format("the year is {}; write it as digits alone", in_quotes(year));
}

/// The ways in which the file writes the year to read.
std::vector<std::string> choose_year(const CsvTable& table, Context& context) {
  struct Year {
    int first_line = 0;
    std::vector<std::string> cells;
  };
  std::map<std::string, Year> by_year;
  for (const auto& [cell, line] : table.tally("year")) {
    if (is_missing_value(cell)) continue;
    Year& year = by_year.try_emplace(std::string(year_written(cell)), Year{line}).first->second;
    year.first_line = std::min(year.first_line, line);
    year.cells.push_back(cell);
  }
  if (by_year.empty()) return {};

  std::vector<std::string> years;
  for (const auto& entry : by_year) years.push_back(entry.first);
  const std::optional<int>& chosen = context.options.year;
  auto used = chosen ? by_year.find(std::to_string(*chosen)) : by_year.begin();
  if (used == by_year.end()) {
    context.faults.add(
        table.name(), fmt::format("no row is of {}; set economy.year to one of {}", *chosen, in_quotes(listed(years))));
    used = by_year.begin();
  } else if (!chosen && years.size() > 1) {
    context.faults.add(
        fmt::format("{}:{}", table.name(), std::max(used->second.first_line, std::next(used)->second.first_line)),
        fmt::format("the file holds several years ({}); choose one with economy.year", in_quotes(listed(years))));
  }
  context.years[table.name()] = used->first;
  return used->second.cells;
}

/// Returns how many rows are of other years.
long visit_year(const CsvTable& table, const auto& for_each_row, Context& context, const RowVisit& visit) {
  const std::optional<int> column = table.find("year");
  if (!column) {
    for_each_row(visit);
    return 0;
  }
  const auto is_faulty = [&](const auto& entry) { return !fault_in_year(entry.first, context.options).empty(); };
  if (std::ranges::any_of(table.tally("year"), is_faulty)) {
    for_each_row([&](int row) {
      const std::string fault = fault_in_year(table.text(row, *column), context.options);
      if (!fault.empty()) context.faults.add(table.place(row), fault);
    });
  }
  const std::vector<std::string> cells = choose_year(table, context);
  long others = 0;
  for_each_row([&](int row) {
    if (std::ranges::count(cells, table.text(row, *column)) > 0) return visit(row);
    ++others;
  });
  return others;
}

}  // namespace

std::vector<int> rows_of_year(const CsvTable& table, Context& context) {
  const auto for_each_row = [&](const RowVisit& visit) {
    for (int row = 0; row < table.rows(); ++row) visit(row);
  };
  std::vector<int> rows;
  visit_year(table, for_each_row, context, [&](int row) { rows.push_back(row); });
  return rows;
}

long for_each_row_of_year(CsvFile& file, Context& context, const RowVisit& visit) {
  return visit_year(
      file.table(), [&](const RowVisit& each) { file.for_each_row(each); }, context, visit);
}

void check_years(const std::string& trade_file, bool tariffs_have_years, Context& context) {
  const std::optional<int>& chosen = context.options.year;
  const std::map<std::string, std::string>& years = context.years;
  if (chosen && years.empty()) {
    // A year in its name is then another than the chosen one.
    if (tariffs_have_years && !year_in_name(trade_file)) {
      context.notes.push_back(trade_file + ": it has no year column, so economy.year applies to the tariffs alone");
    } else {
      context.faults.add(context.options.place("year"), "no file has a year column to choose from; remove the key");
    }
  }
  const auto differs = [](const auto& one, const auto& next) { return one.second != next.second; };
  if (const auto one = std::ranges::adjacent_find(years, differs); one != years.end()) {
    context.warnings.push_back(fmt::format("{} is of {} but {} is of {}", one->first, in_quotes(one->second),
                                           std::next(one)->first, in_quotes(std::next(one)->second)));
  }
}

}  // namespace dyntrade::data_files
