#include "data/data_folder.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "data/reading/economy/final_checks.hpp"
#include "data/reading/economy/plausibility.hpp"
#include "data/reading/folder_tables.hpp"
#include "data/reading/usual_columns.hpp"
#include "data/reading/year_rows.hpp"
#include "files/csv_writer.hpp"

namespace dyntrade {
namespace {

using namespace data_files;

void leave_out_columns_with_gaps(const Countries& countries, DataSet& set) {
  for (const auto& [name, faults] : countries.figures.gaps) {
    for (const auto& [column, values] : country_columns()) {
      if (column.name == name) (set.world.*values).clear();
    }
    set.columns_with_gaps.push_back(name);
    set.gap_faults.push_back(faults.text());
    set.warnings.push_back(
        fmt::format("{}: the column {} lacks a usable value in {} row{}; this scenario does not need it there",
                    countries.roster.file(), name, faults.count(), faults.count() == 1 ? "" : "s"));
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

DataSet read_data_folder(const std::filesystem::path& folder, const DataOptions& options) {
  DataFile countries = open_table(data_file(folder, "countries.csv"), options.year);
  std::optional<DataFile> regions;
  if (std::error_code absent; std::filesystem::is_regular_file(folder / "regions.csv", absent))
    regions = open_table(folder / "regions.csv");
  DataSet set =
      parse_data_files(std::move(countries), open_table(flows_file(folder, options), options.year), options, regions);
  unread_tables(folder, {"countries.csv"}, options).add_to(set);
  return set;
}

DataSet parse_data_files(DataFile countries_file, DataFile trade_file, const DataOptions& options,
                         const std::optional<DataFile>& regions) {
  Context context{options};
  const auto is_in_flows = [&](const std::string& code) { return has_code(trade_file, code, context); };
  ListedCountries listed =
      read_countries(std::move(countries_file), read_regions(regions, context), is_in_flows, context);
  TradeFile trade = open_trade(std::move(trade_file), &listed.roster, read_products(context), context);
  Countries countries = pool_the_rest(std::move(listed), trade, context);
  ObservedFlows observed = read_flows(std::move(trade), countries, SectorTables(countries.roster.size()), context);
  countries.roster.check_selection(countries.regions, context);
  check_years(observed.record.file, false, context);
  Sales sales = with_home_sales(std::move(observed), {}, countries, context);
  DataDetail detail{.products = std::move(sales.products)};
  MergedData merged = merge_as_asked(std::move(sales), countries, {}, std::move(detail), context);
  check_sales(merged, context);
  context.faults.throw_if_any();

  const std::vector<std::string> places = merged.places;
  DataSet set = data_set_of(std::move(merged), std::move(context));
  leave_out_columns_with_gaps(countries, set);
  std::ranges::move(doubtful_units(set.world, places, countries.roster.file()), std::back_inserter(set.warnings));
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
  for (const auto& [column, values] : country_columns()) {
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
