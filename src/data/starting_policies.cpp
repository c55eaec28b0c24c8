// The files that economy.tariffs and economy.deficits name. Their codes are those of the data before any merging.

#include <algorithm>
#include <cmath>

#include "base/format.hpp"
#include "base/limits.hpp"
#include "data/data_files.hpp"
#include "data/routes/route_spans.hpp"

namespace dyntrade::data_files {
namespace {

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
  std::vector<std::string> about_dates;
  Calendar calendar(1, limits::years, reading.faults, about_dates);
  const DataOptions& options = reading.options;
  const RouteFile rows =
      read_route_file({std::move(file), options.csv_for("tariffs"), reading.products, options.year}, "tariff",
                      Range::above(-1), {names, calendar, reading.faults, reading.warnings, reading.notes});
  const auto differs_in_dates = [](const RouteRow& one, const RouteRow& next) {
    return one.start != next.start || one.end != next.end;
  };
  if (std::ranges::adjacent_find(rows.rows, differs_in_dates) != rows.rows.end()) {
    reading.faults.add(rows.name,
                       "the tariffs in force are those of one year, and these rows have several; choose one, "
                       "as in economy.files.tariffs.where.year = 2022");
  }
  if (rows.rows.empty() && reading.faults.empty()) reading.faults.add(rows.name, "no routes; add a row for each");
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
