#include "io/data_folder.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "io/csv_writer.hpp"
#include "io/data_checks.hpp"
#include "io/data_files.hpp"
#include "io/limits.hpp"
#include "io/text.hpp"
#include "model/error.hpp"
#include "model/regions.hpp"

namespace dyntrade {
namespace {

using data_files::Reading;

/// By exporter, without home sales.
std::vector<double> exports_of(const Table& flows) {
  std::vector<double> exports(flows.rows());
  for (int i = 0; i < flows.rows(); ++i) {
    for (int j = 0; j < flows.rows(); ++j) exports[j] += i == j ? 0 : flows(i, j);
  }
  return exports;
}

void check_options_were_used(Reading& reading) {
  const DataOptions& options = reading.options;
  for (const std::string& code : options.drop) {
    if (reading.dropped.contains(code)) continue;
    reading.faults.add(options.place("drop"), fmt::format("{} is in neither file; the nearest code is {}",
                                                          in_quotes(code), nearest(code, reading.world.iso)));
  }
  if (options.year && reading.years.empty()) {
    reading.faults.add(options.place("year"), "neither file has a year column to choose from; remove the key");
  }
  if (reading.years.size() > 1 && reading.years.begin()->second != reading.years.rbegin()->second) {
    reading.warnings.push_back(fmt::format("{} is of {} but {} is of {}", reading.years.begin()->first,
                                           in_quotes(reading.years.begin()->second), reading.years.rbegin()->first,
                                           in_quotes(reading.years.rbegin()->second)));
  }
}

/// Fills the diagonal. A re-export hub's may be negative until it is merged.
void derive_home_sales(Reading& reading) {
  WorldData& world = reading.world;
  const std::vector<double> exports = exports_of(world.flows);
  std::vector<std::string> unknown;
  std::vector<std::string> at_odds;
  for (int i = 0; i < world.countries(); ++i) {
    double& home = world.flows(i, i);
    const double output = reading.gross_output.empty() ? NAN : reading.gross_output[i];
    if (home == 0) {
      home = output - exports[i];
      if (reading.gross_output.empty()) unknown.push_back(world.iso[i]);
    } else {
      home += reading.sales_to_dropped[i];
      if (std::abs(home + exports[i] - output) > 0.01 * output) at_odds.push_back(world.iso[i]);
    }
  }
  if (!unknown.empty()) {
    reading.faults.add(reading.countries_file,
                       fmt::format("no column 'gross_output', and {} has no home sales for {}; add the column, or a "
                                   "flow from each country to itself",
                                   reading.trade_file, listed(unknown)));
  }
  if (!at_odds.empty()) {
    reading.warnings.push_back(fmt::format(
        "{}: the flows from {} to themselves are used as home sales, but with exports they miss gross_output "
        "by over 1%; delete those rows if they are re-imports",
        reading.trade_file, listed(at_odds)));
  }
}

/// By country, the position in DataOptions::merge of its region, or -1.
std::vector<int> region_memberships(Reading& reading) {
  const std::vector<Region>& regions = reading.options.merge;
  std::vector<int> membership(reading.world.countries(), -1);
  std::set<std::string> codes;
  for (int r = 0; r < static_cast<int>(regions.size()); ++r) {
    const auto& [code, members] = regions[r];
    const auto fault = [&, place = reading.options.place("merge." + code)](const std::string& text) {
      reading.faults.add(place, text);
    };
    if (members.empty()) fault("the list is empty; name the members");
    if (!codes.insert(code).second || (reading.index.contains(code) && std::ranges::count(members, code) == 0)) {
      fault(fmt::format("{} is already the code of another country or region; choose a new one", in_quotes(code)));
    }
    for (const std::string& member : members) {
      const auto found = reading.index.find(member);
      if (found == reading.index.end()) {
        fault(reading.dropped.contains(member)
                  ? fmt::format("{} is also in economy.drop; keep it in one of the two", in_quotes(member))
                  : fmt::format("{} is not in {}; the nearest code is {}", in_quotes(member), reading.countries_file,
                                nearest(member, reading.world.iso)));
      } else if (std::exchange(membership[found->second], r) != -1) {
        fault(fmt::format("{} is merged twice; list it once", in_quotes(member)));
      }
    }
  }
  return membership;
}

/// A region takes the place of its first member.
void merge_regions(Reading& reading, const std::vector<int>& membership) {
  std::vector<int> position(reading.options.merge.size(), -1);
  std::vector<int> region_of;
  std::vector<std::string> places;
  for (int i = 0; i < reading.world.countries(); ++i) {
    const int region = membership[i];
    const bool is_new = region == -1 || position[region] == -1;
    region_of.push_back(is_new ? static_cast<int>(places.size()) : position[region]);
    if (region != -1) position[region] = region_of.back();
    if (is_new) places.push_back(reading.places[i]);
  }
  reading.world = merge_countries(reading.world, region_of);
  reading.places = std::move(places);
  for (std::size_t r = 0; r < position.size(); ++r) reading.world.iso[position[r]] = reading.options.merge[r].code;
}

void check_home_sales(Reading& reading) {
  const WorldData& world = reading.world;
  const std::vector<double> exports = exports_of(world.flows);
  std::vector<int> faulty;
  for (int i = 0; i < world.countries(); ++i) {
    // Exports that equal output can leave a rounding error of either sign.
    if (world.flows(i, i) <= 1e-13 * exports[i]) faulty.push_back(i);
  }
  const bool most = faulty.size() > 1 && 2 * faulty.size() > world.iso.size();
  if (most) faulty.resize(std::min<std::size_t>(faulty.size(), 5));
  for (const int i : faulty) {
    reading.faults.add(
        reading.places[i],
        fmt::format("the exports of {} ({}), {:.6g}, reach its gross output, {:.6g}, leaving no home sales; "
                    "correct them (re-exports do this), or use economy.merge or economy.drop",
                    world.iso[i], world.name[i], exports[i], exports[i] + world.flows(i, i)));
  }
  if (most) {
    reading.faults.add(reading.trade_file,
                       "exports reach gross output in most countries, so their units probably differ; set "
                       "economy.trade_scale, such as 1e-6 for dollars against millions");
  }
}

DataFile read_file(const std::filesystem::path& folder, const std::string& name) {
  const std::filesystem::path file = data_file(folder, name);
  return {file.string(), read_bytes(file, limits::csv_bytes)};
}

}  // namespace

std::filesystem::path data_file(const std::filesystem::path& folder, const std::string& name) {
  std::error_code absent;
  std::filesystem::path file = folder / name;
  if (!std::filesystem::exists(file, absent)) {
    // Windows does not tell Trade.CSV from trade.csv.
    for (const auto& entry : std::filesystem::directory_iterator(folder, absent)) {
      if (lower_case(entry.path().filename().string()) == name) file = entry.path();
    }
  }
  return file;
}

DataSet read_data_folder(const std::filesystem::path& folder, const DataOptions& options) {
  DataFile countries = read_file(folder, "countries.csv");
  return parse_data_files(std::move(countries), read_file(folder, "trade.csv"), options);
}

DataSet parse_data_files(DataFile countries, DataFile trade, const DataOptions& options) {
  Reading reading{.options = options};
  data_files::read_countries(std::move(countries), reading);
  data_files::read_trade(std::move(trade), reading);
  if (!reading.has_flows) reading.faults.throw_if_any();
  check_options_were_used(reading);
  derive_home_sales(reading);
  if (!options.merge.empty()) {
    const std::vector<int> membership = region_memberships(reading);
    reading.faults.throw_if_any();
    merge_regions(reading, membership);
  }
  // A country whose rows were refused would only be named a second time as one without trade.
  if (reading.faults.empty()) check_connected(reading.world, reading.places, reading.trade_file, reading.faults);
  check_home_sales(reading);
  reading.faults.throw_if_any();
  for (std::string& warning : doubtful_units(reading.world, reading.places, reading.countries_file)) {
    reading.warnings.push_back(std::move(warning));
  }
  return {std::move(reading.world), std::move(reading.warnings)};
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
  return fmt::format("{} {}, {} routes, {} zero flow{}", countries, countries == 1 ? "country" : "countries",
                     countries * (countries - 1), zeros, zeros == 1 ? "" : "s");
}

}  // namespace dyntrade
