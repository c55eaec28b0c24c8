#include "data/reading/economy/gross_output.hpp"

#include <set>

#include "base/format.hpp"
#include "data/reading/usual_columns.hpp"
#include "data/reading/year_rows.hpp"

namespace dyntrade::data_files {
namespace {

CsvTable parse_output(DataFile file, Context& context) {
  return parse_table(
      std::move(file),
      {{"country", {"iso", "iso3"}}, sector_column(), {"value", {"gross_output", "output"}}, year_column()},
      context.options.csv_for("gross_output"), context);
}

}  // namespace

std::vector<NamedCountry> countries_in_output(DataFile file, const Context& context) {
  Context silent = context.silent();
  const CsvTable table = parse_output(std::move(file), silent);
  silent.faults.throw_if_any();
  std::vector<NamedCountry> countries;
  for (const int row : rows_of_year(table, silent))
    countries.push_back({country_code(table.text(row, table.column("country")))});
  return countries;
}

GrossOutput read_gross_output(DataFile file, Countries& countries, ObservedFlows& observed, Context& context) {
  const CsvTable table = parse_output(std::move(file), context);
  if (!table.find("country") || !table.find("value")) return {};
  const std::optional<int> sectors = table.find("sector");
  if (observed.by_sector && !sectors) {
    context.faults.add(table.header_place(), "no column 'sector', though the flows have sectors; add it");
    return {};
  }
  GrossOutput output{table.name()};
  CountryCells cells(table, table.column("country"), countries.roster, context);
  std::set<std::pair<int, std::string>> seen;
  for (const int row : rows_of_year(table, context)) {
    const int country = cells.of(row);
    if (country < 0) continue;
    const std::string code = sectors ? country_code(table.text(row, *sectors)) : "";
    if (!seen.emplace(country, code).second || is_world_total(code)) {
      context.faults.add(table.place(row),
                         "this output is repeated, or is a total; keep one row for each country and sector");
    }
    const int sector = observed.by_sector ? observed.sectors.sector_in(table, row, *sectors, context.faults) : 0;
    if (sector >= 0)
      output.values[{sector, country}] += checked_number(table, row, table.column("value"), true, context.faults);
  }
  cells.report();
  require_output_of_unlisted(countries, table.name(), context);
  return output;
}

}  // namespace dyntrade::data_files
