// The files that economy.tariffs and economy.deficits name. Their codes are those of the data before any merging.

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "base/limits.hpp"
#include "data/data_files.hpp"
#include "data/routes/route_spans.hpp"

namespace dyntrade::data_files {
namespace {

CsvTable parse_own_file(DataFile file, const std::vector<CsvColumn>& columns, Reading& reading) {
  CsvOptions options = reading.options.csv;
  options.headers.clear();
  options.headers_can_be_set = false;
  CsvTable table = CsvTable::parse(std::move(file.bytes), file.name, columns, options, &reading.faults);
  reading.warnings.insert(reading.warnings.end(), table.warnings().begin(), table.warnings().end());
  return table;
}

void add_tariffs_to_uses(SectorData& data) {
  for (int i = 0; i < std::ssize(data.inputs); ++i) {
    for (int good = 0; good < data.sectors(); ++good) {
      double before = 0, after = 0;
      for (int j = 0; j < data.flows[good].columns(); ++j) {
        before += data.flows[good](i, j);
        after += data.flows[good](i, j) * (1 + data.tariffs[good](i, j));
      }
      if (before == 0) continue;
      data.consumption(i, good) *= after / before;
      data.investment(i, good) *= after / before;
      for (int user = 0; user < data.sectors(); ++user) data.inputs[i](user, good) *= after / before;
    }
  }
}

}  // namespace

void read_tariffs_in_force(DataFile file, Reading& reading) {
  const std::string place = reading.options.place("tariffs");
  SectorData& data = reading.sectors;
  if (std::ranges::any_of(data.tariffs, [](const Table& rates) {
        return std::ranges::count(rates.values(), 0.0) < std::ssize(rates.values());
      })) {
    return reading.faults.add(place, reading.trade_file + " has tariffs of its own; remove this key, or that column");
  }
  // Dropped countries follow the others, so that their rows can be read and left out.
  CountryList countries{reading.world.iso, reading.world.name, reading.members, data.code};
  for (const std::string& code : reading.dropped) {
    countries.iso.push_back(code);
    countries.name.push_back(code);
  }
  CountryNames names(countries, reading.options.groups, reading.faults);
  Calendar calendar(1, limits::years, reading.faults, reading.warnings);
  const CsvTable table = parse_own_file(std::move(file), route_file_columns("tariff"), reading);
  if (table.find("start") || table.find("end") || table.find("year")) {
    return reading.faults.add(table.header_place(),
                              "the tariffs in force have no dates; keep one year's rows, and delete the column");
  }
  const RouteFile rows =
      read_route_rows(table, "tariff", Range::above(-1), {names, calendar, reading.faults, reading.warnings});
  reading.faults.throw_if_any();
  for (const auto& [years, routes] : settle_overlaps(rows, countries, reading.faults)) {
    for (const RouteShock& route : routes) {
      if (std::max(route.importer, route.exporter) >= reading.world.countries()) continue;
      for (int s = 0; s < data.sectors(); ++s) {
        if (route.covers(s)) data.tariffs[s](route.importer, route.exporter) = route.size;
      }
    }
  }
  add_tariffs_to_uses(data);
}

void read_deficits(DataFile file, Reading& reading) {
  const CsvTable table = parse_own_file(
      std::move(file), {{"iso", {"iso3", "country", "code"}}, {"value", {"deficit"}}, year_column()}, reading);
  if (!table.find("iso") || !table.find("value")) return;
  std::vector<double>& deficits = reading.sectors.deficits;
  deficits.assign(reading.world.countries(), 0.0);
  std::vector<std::string> unlisted = reading.world.iso;
  for (const int row : rows_of_year(table, reading)) {
    const std::string code = country_code(table.text(row, table.column("iso")));
    const auto country = reading.index.find(code);
    if (country == reading.index.end()) {
      if (!reading.dropped.contains(code)) reading.faults.add(table.place(row), unknown_country(code, reading));
    } else if (std::erase(unlisted, code) == 0) {
      reading.faults.add(table.place(row), in_quotes(code) + " is repeated; keep one row for each country");
    } else {
      deficits[country->second] =
          table.number(row, table.column("value"), reading.faults) * reading.options.trade_scale;
    }
  }
  if (!unlisted.empty()) {
    reading.warnings.push_back(
        fmt::format("{} has no row for {}, whose deficits count as zero", table.name(), listed(unlisted)));
  }
}

}  // namespace dyntrade::data_files
