// The files that economy.tariffs and economy.deficits name. Their codes are those of the data before any merging.

#include "base/format.hpp"
#include "data/reading/data_files.hpp"
#include "data/routes/tariffs_in_force.hpp"

namespace dyntrade::data_files {

void read_tariffs_in_force(DataFile file, Reading& reading) {
  const DataOptions& options = reading.options;
  SectorData& data = reading.sectors;
  if (std::ranges::any_of(data.tariffs, [](const Table& rates) {
        return std::ranges::count(rates.values(), 0.0) < std::ssize(rates.values());
      })) {
    return reading.faults.add(options.place("tariffs"),
                              reading.trade_file + " has tariffs of its own; remove this key, or that column");
  }
  const RouteSource source{std::move(file), options.csv_for("tariffs"), reading.products, options.year};
  const RouteCodes codes{{reading.world.iso, reading.world.name, reading.members, data.code},
                         {reading.dropped.begin(), reading.dropped.end()},
                         options.groups};
  set_tariffs_in_force(source, codes, data, reading.detail, {reading.faults, reading.warnings, reading.notes});
}

void read_deficits(DataFile file, Reading& reading) {
  const CsvTable table =
      parse_table(std::move(file), "deficits",
                  {{"iso", {"iso3", "country", "code"}}, {"value", {"deficit"}}, year_column()}, reading);
  if (!table.find("iso") || !table.find("value")) return;
  std::vector<double>& deficits = reading.sectors.deficits;
  deficits.assign(reading.world.countries(), 0.0);
  std::vector<std::string> unlisted = reading.world.iso;
  for (const int row : rows_of_year(table, reading)) {
    const int country = country_in(table, row, table.column("iso"), reading);
    if (country < 0) continue;
    const std::string& code = reading.world.iso[country];
    if (std::erase(unlisted, code) == 0)
      reading.faults.add(table.place(row), in_quotes(code) + " is repeated; keep one row for each country");
    deficits[country] = table.number(row, table.column("value"), reading.faults) * reading.options.trade_scale;
  }
  if (!unlisted.empty()) {
    reading.warnings.push_back(
        fmt::format("{} has no row for {}, whose deficits count as zero", table.name(), listed(unlisted)));
  }
}

}  // namespace dyntrade::data_files
