// gross_output.csv, which turns customs data into a table with home sales.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/format.hpp"
#include "data/reading/data_files.hpp"

namespace dyntrade::data_files {
namespace {

CsvTable parse_output(DataFile file, Reading& reading) {
  return parse_table(
      std::move(file), "gross_output",
      {{"country", {"iso", "iso3"}}, sector_column(), {"value", {"gross_output", "output"}}, year_column()}, reading);
}

}  // namespace

std::vector<NamedCountry> countries_in_output(DataFile file, const DataOptions& options) {
  Reading scratch{.options = options};
  const CsvTable table = parse_output(std::move(file), scratch);
  scratch.faults.throw_if_any();
  std::vector<NamedCountry> countries;
  for (const int row : rows_of_year(table, scratch))
    countries.push_back({country_code(table.text(row, table.column("country")))});
  return countries;
}

void read_gross_output(DataFile file, Reading& reading) {
  const CsvTable table = parse_output(std::move(file), reading);
  if (!table.find("country") || !table.find("value")) return;
  const std::optional<int> sectors = table.find("sector");
  if (reading.has_sector_column && !sectors)
    return reading.faults.add(table.header_place(), "no column 'sector', though the flows have sectors; add it");
  const int countries = reading.world.countries();
  // By sector and country.
  std::map<std::pair<int, int>, double> output;
  std::set<std::pair<int, std::string>> seen;
  for (const int row : rows_of_year(table, reading)) {
    const int country = country_in(table, row, table.column("country"), reading);
    if (country < 0) continue;
    const std::string code = sectors ? country_code(table.text(row, *sectors)) : "";
    if (!seen.emplace(country, code).second || is_world_total(code))
      reading.faults.add(table.place(row),
                         "this output is repeated, or is a total; keep one row for each country and sector");
    const int sector = reading.has_sector_column ? sector_in(table, row, *sectors, reading) : 0;
    if (sector >= 0)
      output[{sector, country}] += checked_number(table, row, table.column("value"), true, reading.faults);
  }
  require_output_of_unlisted(reading, table.name());
  reading.output_file = table.name();
  if (!reading.has_sector_column) {
    reading.gross_output.resize(countries, NAN);
    for (int i = 0; i < countries; ++i) {
      if (output.contains({0, i}) || reading.is_unlisted(i)) reading.gross_output[i] = output[{0, i}];
    }
    return;
  }
  for (int s = 0; s < reading.sectors.sectors(); ++s) {
    Table& flows = reading.sectors.flows[s];
    bool is_known = false;
    for (int i = 0; i < countries; ++i) is_known = is_known || output.contains({s, i}) || flows(i, i) > 0;
    if (!is_known && reading.faults.empty())
      reading.faults.add(table.name(),
                         fmt::format("no row is of the sector {}; add its output", in_quotes(reading.sectors.code[s])));
    const std::vector<double> exports = exports_of(flows);
    for (int i = 0; i < countries; ++i) {
      if (output.contains({s, i}) || flows(i, i) == 0 || reading.is_unlisted(i))
        flows(i, i) = output[{s, i}] - exports[i];
    }
  }
}

void raise_output_to_exports(Reading& reading) {
  SectorData& data = reading.sectors;
  std::vector<std::string> raised;
  double shortfall = 0, output = 0;
  for (int s = 0; s < data.sectors(); ++s) {
    output = std::reduce(data.flows[s].values().begin(), data.flows[s].values().end(), output);
    for (int i = 0; i < reading.world.countries(); ++i) {
      double& home = data.flows[s](i, i);
      if (!(home < 0)) continue;
      raised.push_back(fmt::format("{} in {}", data.code[s], reading.world.iso[i]));
      shortfall -= home;
      reading.world.flows(i, i) -= std::exchange(home, 0);
    }
  }
  if (shortfall > 0.5 * output) {
    reading.faults.add(
        reading.output_file,
        fmt::format("exports are far above output, as for {}; add the missing rows, or if the units differ "
                    "set economy.trade_scale, such as 1e-3 for thousands against millions",
                    listed(raised, 3)));
    reading.faults.throw_if_any();
  }
  if (raised.empty()) return;
  reading.warnings.push_back(fmt::format(
      "{}: output is missing or below exports for {}. It is raised to exports there, by {:.2g}% of world output "
      "in all, which leaves no home sales",
      reading.output_file, listed(raised, 6), 100 * shortfall / output));
}

}  // namespace dyntrade::data_files
