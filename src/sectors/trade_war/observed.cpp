#include "sectors/trade_war/observed.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "base/error.hpp"
#include "base/format.hpp"
#include "files/csv_reader.hpp"

namespace dyntrade::trade_war {

std::vector<Diversion> read_observed(const std::filesystem::path& file, const std::vector<std::string>& iso,
                                     int last_year, std::vector<std::string>& warnings) {
  const CsvTable table =
      CsvTable::read(file, {{"importer"}, {"exporter"}, {"year"}, {"from_exporter"}, {"from_others"}},
                     {.headers_can_be_set = false, .harmless_headers = {"source"}});
  warnings.insert(warnings.end(), table.warnings().begin(), table.warnings().end());
  std::map<std::tuple<std::string, std::string, int>, double> log_ratios;
  for (int row = 0; row < table.rows(); ++row) {
    const auto require = [&](bool holds, const std::string& fault) {
      if (!holds) throw InputError(table.place(row) + ": " + fault);
    };
    const std::string importer(table.text(row, table.column("importer"))),
        exporter(table.text(row, table.column("exporter")));
    for (const std::string& code : {importer, exporter})
      require(std::ranges::count(iso, code) > 0,
              fmt::format("the data have no country {}; use their codes", in_quotes(code)));
    require(importer != exporter, "the importer is the exporter; give two countries");
    const double year = table.number(row, table.column("year"));
    require(year == std::floor(year) && year >= base_year && year <= last_year,
            fmt::format("the year is {}; give one from {} to {}", year, base_year, last_year));
    const double partner = table.number(row, table.column("from_exporter")),
                 others = table.number(row, table.column("from_others"));
    require(partner > 0 && others > 0, "from_exporter and from_others must both be positive");
    require(
        log_ratios.emplace(std::tuple(importer, exporter, static_cast<int>(year)), std::log(partner / others)).second,
        "an earlier row has the same importer, exporter and year; keep one");
  }

  std::vector<Diversion> observed;
  for (const auto& [key, log_ratio] : log_ratios) {
    const auto& [importer, exporter, year] = key;
    const auto base = log_ratios.find({importer, exporter, base_year});
    if (base == log_ratios.end()) {
      throw InputError(fmt::format("{}: changes are measured from {}, so add that year's imports of {} from {}",
                                   table.name(), base_year, importer, exporter));
    }
    if (year > base_year) observed.push_back({importer, exporter, year, log_ratio - base->second});
  }
  if (observed.empty())
    throw InputError(fmt::format("{}: add the imports of a year after {}", table.name(), base_year));
  return observed;
}

}  // namespace dyntrade::trade_war
