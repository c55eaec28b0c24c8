#include "data/data_folder.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "data/reading/data_checks.hpp"
#include "data/reading/data_files.hpp"
#include "files/csv_writer.hpp"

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

}  // namespace

CsvOptions with_file_options(CsvOptions csv, const std::string& table, const FileOptions& own) {
  csv.headers_can_be_set = true;
  csv.file_table = table;
  csv.headers = own.headers;
  csv.where = own.where;
  return csv;
}

CsvOptions DataOptions::csv_for(const std::string& file) const {
  CsvOptions result =
      with_file_options(csv, "economy.files." + file, files.contains(file) ? files.at(file) : FileOptions{});
  if (file != "countries" && file != "trade") return result;
  result.headers.insert(csv.headers.begin(), csv.headers.end());
  result.file_table = csv.file_table;
  return result;
}

std::filesystem::path data_file(const std::filesystem::path& folder, const std::string& name) {
  std::error_code absent;
  if (std::filesystem::exists(folder / name, absent)) return folder / name;
  // Windows does not tell Trade.CSV from trade.csv.
  std::map<std::string, std::filesystem::path> present;
  for (const auto& entry : std::filesystem::directory_iterator(folder, absent)) {
    if (entry.is_regular_file(absent)) present[lower_case(entry.path().filename().string())] = entry.path();
  }
  const auto with_suffixes = [&](std::initializer_list<const char*> suffixes) {
    std::vector<std::string> files;
    for (const char* suffix : suffixes) {
      const auto found = present.find(std::filesystem::path(name).stem().string() + suffix);
      if (found != present.end()) files.push_back(found->second);
    }
    return files;
  };
  if (const auto text = with_suffixes({".csv", ".csv.gz"}); !text.empty()) return text[0];
  const auto readable =
      with_suffixes({".tsv", ".tsv.gz", ".gz", ".zip", ".csv.zip", ".dta", ".dta.gz", ".dta.zip", ".xlsx", ".xlsm"});
  if (readable.size() > 1) throw InputError(fmt::format("{} could each be {}; keep one", listed(readable), name));
  if (!readable.empty()) return readable[0];
  // The reader will name the format, which helps more than to hear that the file is missing.
  const auto others = with_suffixes({".xls", ".xlsb", ".ods",      ".parquet", ".feather", ".rds",    ".rdata",
                                     ".rda", ".sav",  ".sas7bdat", ".mat",     ".h5",      ".pkl",    ".json",
                                     ".7z",  ".rar",  ".tar.gz",   ".csv.bz2", ".csv.xz",  ".csv.zst"});
  return others.empty() ? folder / name : std::filesystem::path(others[0]);
}

std::filesystem::path flows_file(const std::filesystem::path& folder, const DataOptions& options) {
  return options.trade_file.empty() ? data_file(folder, "trade.csv") : options.trade_file;
}

DataSet read_data_folder(const std::filesystem::path& folder, const DataOptions& options) {
  DataFile countries = open_table(data_file(folder, "countries.csv"), options.year);
  std::optional<DataFile> regions;
  if (std::error_code absent; std::filesystem::is_regular_file(folder / "regions.csv", absent))
    regions = open_table(folder / "regions.csv");
  return parse_data_files(std::move(countries), open_table(flows_file(folder, options), options.year), options,
                          regions);
}

DataSet parse_data_files(DataFile countries, DataFile trade, const DataOptions& options,
                         const std::optional<DataFile>& regions) {
  Reading reading{.options = options};
  data_files::read_countries(std::move(countries), reading);
  if (regions) data_files::read_regions(*regions, reading);
  data_files::TradeFile flows = data_files::open_trade(std::move(trade), reading);
  pool_the_rest(flows, reading);
  read_trade(std::move(flows), reading);
  if (!reading.has_flows) reading.faults.throw_if_any();
  check_options_were_used(reading);
  derive_home_sales(reading);
  if (!reading.regions.empty()) {
    const std::vector<int> membership = region_memberships(reading);
    require_weights(reading, membership);
    reading.faults.throw_if_any();
    DataDetail& detail = reading.detail;
    detail.countries = {reading.world.iso, reading.world.name, reading.members};
    detail.flows = {reading.world.flows};
    detail.tariffs.resize(1);
    detail.group_of = {0};
    detail.region_of = merge_regions(reading, membership);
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
  warn_of_negative_cells(reading);
  set.notes = notes_of(reading);
  set.world = std::move(reading.world);
  set.warnings = std::move(reading.warnings);
  set.members = std::move(reading.members);
  set.detail = std::move(reading.detail);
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
  const auto zeros =
      static_cast<long>(data.holders.sum(static_cast<double>(std::ranges::count(data.flows.values(), 0.0))));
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
