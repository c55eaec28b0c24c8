#include "data/data_folder.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <fmt/core.h>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "data/data_checks.hpp"
#include "data/data_files.hpp"
#include "files/csv_writer.hpp"
#include "files/gzip.hpp"

namespace dyntrade {
namespace {

using data_files::exports_of;
using data_files::Reading;

/// A region's prices are means that these two columns weight, so its members need them.
void require_weights(Reading& reading, const std::vector<int>& membership) {
  for (const auto& [name, values] :
       {std::pair{"gdp_nominal", &reading.world.gdp_nominal}, {"investment_share", &reading.world.investment_share}}) {
    for (std::size_t i = 0; i < values->size() && reading.gaps.contains(name); ++i) {
      if (membership[i] != -1 && std::isnan((*values)[i])) reading.faults.add(reading.gaps.extract(name).mapped());
    }
  }
}

void leave_out_columns_with_gaps(Reading& reading, DataSet& set) {
  for (const auto& [name, faults] : reading.gaps) {
    for (const auto& [column, values] : data_files::country_columns()) {
      if (column.name == name) (reading.world.*values).clear();
    }
    set.columns_with_gaps.push_back(name);
    set.gap_faults.push_back(faults.text());
    reading.warnings.push_back(
        fmt::format("{}: the column {} lacks a usable value in {} row{}; this scenario does not need it there",
                    reading.countries_file, name, faults.count(), faults.count() == 1 ? "" : "s"));
  }
}

DataFile read_file(const std::filesystem::path& folder, const std::string& name) {
  const std::filesystem::path file = data_file(folder, name);
  return {file.string(), read_table_bytes(file)};
}

}  // namespace

std::filesystem::path data_file(const std::filesystem::path& folder, const std::string& name) {
  std::error_code absent;
  std::filesystem::path file = folder / name;
  if (!std::filesystem::exists(file, absent)) {
    // Windows does not tell Trade.CSV from trade.csv.
    for (const auto& entry : std::filesystem::directory_iterator(folder, absent)) {
      const std::string found = lower_case(entry.path().filename().string());
      if (found == name) return entry.path();
      if (found == name + ".gz") file = entry.path();
    }
  }
  return file;
}

DataSet read_data_folder(const std::filesystem::path& folder, const DataOptions& options) {
  DataFile countries = read_file(folder, "countries.csv");
  std::optional<DataFile> regions;
  if (std::error_code absent; std::filesystem::is_regular_file(folder / "regions.csv", absent)) {
    regions = read_file(folder, "regions.csv");
  }
  return parse_data_files(std::move(countries), read_file(folder, "trade.csv"), options, regions);
}

DataSet parse_data_files(DataFile countries, DataFile trade, const DataOptions& options,
                         const std::optional<DataFile>& regions) {
  Reading reading{.options = options};
  data_files::read_countries(std::move(countries), reading);
  if (regions) data_files::read_regions(*regions, reading);
  data_files::read_trade(std::move(trade), reading);
  if (!reading.has_flows) reading.faults.throw_if_any();
  check_options_were_used(reading);
  derive_home_sales(reading);
  if (!options.merge.empty()) {
    const std::vector<int> membership = region_memberships(reading);
    require_weights(reading, membership);
    reading.faults.throw_if_any();
    merge_regions(reading, membership);
  }
  // A country whose rows were refused would only be named a second time as one without trade.
  if (reading.faults.empty()) check_connected(reading.world, reading.places, reading.trade_file, reading.faults);
  check_home_sales(reading);
  rename_countries(reading);
  reading.faults.throw_if_any();
  DataSet set;
  leave_out_columns_with_gaps(reading, set);
  for (std::string& warning : doubtful_units(reading.world, reading.places, reading.countries_file)) {
    reading.warnings.push_back(std::move(warning));
  }
  set.world = std::move(reading.world);
  set.warnings = std::move(reading.warnings);
  set.members = std::move(reading.members);
  return set;
}

void DataSet::require_no_gaps(const std::string& column, const std::string& user) const {
  const auto found = std::ranges::find(columns_with_gaps, column);
  if (found == columns_with_gaps.end()) return;
  throw InputError(fmt::format("{} needs the column {}, which has gaps:\n{}", user, column,
                               gap_faults[found - columns_with_gaps.begin()]));
}

std::string countries_csv(const WorldData& data) {
  std::vector<std::string> header{"iso", "name"};
  std::vector<const std::vector<double>*> columns;
  for (const auto& [column, values] : data_files::country_columns()) {
    if ((data.*values).empty()) continue;
    header.push_back(column.name);
    columns.push_back(&(data.*values));
  }
  header.emplace_back("gross_output");
  const std::vector<double> exports = exports_of(data.flows);
  CsvWriter csv(header);
  for (int i = 0; i < data.countries(); ++i) {
    csv.add(data.iso[i]).add(data.name[i]);
    for (const std::vector<double>* column : columns) csv.add((*column)[i]);
    csv.add(exports[i] + data.flows(i, i)).end_row();
  }
  return csv.text();
}

std::string trade_csv(const WorldData& data) { return routes_csv(data.iso, data.flows, "value"); }

std::string routes_csv(const std::vector<std::string>& iso, const Table& values, const std::string& heading) {
  CsvWriter csv({"exporter", "importer", heading});
  for (int exporter = 0; exporter < values.rows(); ++exporter) {
    for (int importer = 0; importer < values.rows(); ++importer) {
      if (importer != exporter) csv.add(iso[exporter]).add(iso[importer]).add(values(importer, exporter)).end_row();
    }
  }
  return csv.text();
}

std::string count_summary(const WorldData& data) {
  const long countries = data.countries();
  const long zeros = std::ranges::count(data.flows.values(), 0.0);
  if (data.sectors) {
    const int sectors = data.sectors->sectors();
    return fmt::format("{} {}, {} sector{}, {} input-output links; calibrated to shares", countries,
                       countries == 1 ? "country" : "countries", sectors, sectors == 1 ? "" : "s",
                       data.sectors->inputs.empty() ? "no" : "with");
  }
  return fmt::format("{} {}, {} routes, {} zero flow{}", countries, countries == 1 ? "country" : "countries",
                     countries * (countries - 1), zeros, zeros == 1 ? "" : "s");
}

}  // namespace dyntrade
