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
#include "data/regions.hpp"
#include "files/csv_writer.hpp"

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

std::string unknown_country(const std::string& code, const Reading& reading) {
  return unknown_country_message(code, {reading.world.iso, reading.world.name, reading.members});
}

void check_options_were_used(Reading& reading) {
  const DataOptions& options = reading.options;
  for (const std::string& code : options.drop) {
    if (reading.dropped.contains(code)) continue;
    reading.faults.add(options.place("drop"), unknown_country(code, reading));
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

/// Whether the flows from countries to themselves are a table of home sales, rather than the few small re-imports
/// that customs record.
bool lists_home_sales(const Table& flows, const std::vector<double>& exports) {
  double home_sales = 0;
  for (int i = 0; i < flows.rows(); ++i) {
    if (flows(i, i) == 0) return false;
    home_sales += flows(i, i);
  }
  return home_sales >= 0.1 * std::reduce(exports.begin(), exports.end());
}

/// Fills the diagonal. A re-export hub's may be negative until it is merged.
void derive_home_sales(Reading& reading) {
  WorldData& world = reading.world;
  const std::vector<double> exports = exports_of(world.flows);
  const bool all_home_sales = lists_home_sales(world.flows, exports);
  std::vector<std::string> unknown, reimports, at_odds;
  for (int i = 0; i < world.countries(); ++i) {
    double& home = world.flows(i, i);
    const double output = reading.gross_output.empty() ? NAN : reading.gross_output[i];
    const double implied = output - exports[i];
    const auto against = [&] { return fmt::format("{} ({:.6g} against {:.6g})", world.iso[i], home, implied); };
    if (home == 0) {
      home = implied;
      if (std::isnan(output)) unknown.push_back(world.iso[i]);
    } else if (!all_home_sales && home + reading.sales_to_dropped[i] < implied / 2) {
      reimports.push_back(against());
      home = implied;
    } else {
      home += reading.sales_to_dropped[i];
      if (std::abs(home - implied) > 0.01 * output) at_odds.push_back(against());
    }
  }
  if (!unknown.empty() && !reading.gross_output.empty()) {
    reading.faults.add(reading.gaps.extract("gross_output").mapped());
  } else if (!unknown.empty()) {
    reading.faults.add(reading.countries_file,
                       fmt::format("no column 'gross_output', and {} has no home sales for {}; add the column, or a "
                                   "flow from each country to itself",
                                   reading.trade_file, listed(unknown)));
  }
  if (!reimports.empty()) {
    reading.warnings.push_back(fmt::format(
        "{}: the flow from a country to itself is far below gross_output less exports in {}, so it is taken for "
        "re-imports and left out; if it is home sales, correct gross_output",
        reading.trade_file, listed(reimports, 6)));
  }
  if (!at_odds.empty()) {
    reading.warnings.push_back(fmt::format(
        "{}: the flow from a country to itself is used as its home sales, but differs from gross_output less exports "
        "in {}; delete those rows to go by gross_output",
        reading.trade_file, listed(at_odds, 6)));
  }
}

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

void rename_countries(Reading& reading) {
  for (const auto& [code, name] : reading.options.names) {
    const auto found = std::ranges::find(reading.world.iso, code);
    if (found == reading.world.iso.end()) {
      reading.faults.add(reading.options.place("names." + code), unknown_country(code, reading));
    } else {
      reading.world.name[found - reading.world.iso.begin()] = name;
    }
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
                  : unknown_country(member, reading));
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
  std::vector<std::string> places, members;
  for (int i = 0; i < reading.world.countries(); ++i) {
    const int region = membership[i];
    const bool is_new = region == -1 || position[region] == -1;
    region_of.push_back(is_new ? static_cast<int>(places.size()) : position[region]);
    if (region != -1) position[region] = region_of.back();
    if (is_new) places.push_back(reading.places[i]);
    members.resize(places.size());
    const std::string& own = region != -1 && reading.members[i].empty() ? reading.world.iso[i] : reading.members[i];
    members[region_of.back()] += (is_new ? "" : " ") + own;
  }
  reading.world = merge_countries(reading.world, region_of);
  reading.places = std::move(places);
  reading.members = std::move(members);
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
  return fmt::format("{} {}, {} routes, {} zero flow{}", countries, countries == 1 ? "country" : "countries",
                     countries * (countries - 1), zeros, zeros == 1 ? "" : "s");
}

}  // namespace dyntrade
