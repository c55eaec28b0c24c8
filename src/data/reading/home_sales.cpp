#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/format.hpp"
#include "data/reading/data_files.hpp"

namespace dyntrade::data_files {
namespace {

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

bool is_pooled(const std::string& code, const Reading& reading) {
  const auto pool = std::ranges::find(reading.regions, pool_code, &Region::code);
  return reading.options.rest == Rest::pool && pool != reading.regions.end() &&
         std::ranges::count(pool->members, code) > 0;
}

void refuse_unknown_home_sales(const std::vector<std::string>& unknown, Reading& reading) {
  if (reading.gaps.contains("gross_output")) {
    reading.faults.add(reading.gaps.extract("gross_output").mapped());
  } else if (!reading.output_file.empty()) {
    reading.faults.add(reading.output_file,
                       fmt::format("no row for {}; add one, or use economy.keep", listed(unknown)));
  } else if (reading.has_own_list) {
    reading.faults.add(reading.countries_file,
                       fmt::format("no column 'gross_output', and {} has no home sales for {}; add the column, or a "
                                   "flow from each country to itself",
                                   reading.trade_file, listed(unknown)));
  } else {
    reading.faults.add(
        reading.trade_file,
        fmt::format("it has no home sales for {}; choose countries that have them with economy.keep, or "
                    "make a folder whose countries.csv has the columns iso and gross_output, and name this "
                    "file in economy.trade",
                    listed(unknown)));
  }
}

}  // namespace

std::vector<double> exports_of(const Table& flows) {
  std::vector<double> exports(flows.rows());
  for (int i = 0; i < flows.rows(); ++i) {
    for (int j = 0; j < flows.rows(); ++j) exports[j] += i == j ? 0 : flows(i, j);
  }
  return exports;
}

void derive_home_sales(Reading& reading) {
  WorldData& world = reading.world;
  const std::vector<double> exports = exports_of(world.flows);
  const bool all_home_sales = lists_home_sales(world.flows, exports);
  std::vector<std::string> unknown, pooled_without, reimports, at_odds;
  for (int i = 0; i < world.countries(); ++i) {
    double& home = world.flows(i, i);
    const double output = reading.gross_output.empty() ? NAN : reading.gross_output[i];
    const double implied = output - exports[i];
    const auto against = [&](double own) {
      return fmt::format("{} ({:.6g} against {:.6g})", world.iso[i], own, implied);
    };
    if (reading.reimports[i] > 0 && reading.reimports[i] < implied / 2)
      reimports.push_back(against(reading.reimports[i]));
    if (reading.is_unlisted(i) && !std::isnan(output)) {
      home = implied;
    } else if (home == 0 && std::isnan(output) && is_pooled(world.iso[i], reading)) {
      home = reading.sales_to_dropped[i];
      pooled_without.push_back(world.iso[i]);
    } else if (home == 0) {
      home = implied;
      if (std::isnan(output)) unknown.push_back(world.iso[i]);
    } else if (!all_home_sales && home + reading.sales_to_dropped[i] < implied / 2) {
      reimports.push_back(against(home));
      home = implied;
    } else {
      home += reading.sales_to_dropped[i];
      if (std::abs(home - implied) > 0.01 * output) at_odds.push_back(against(home));
    }
  }
  if (!unknown.empty()) refuse_unknown_home_sales(unknown, reading);
  if (!pooled_without.empty()) {
    reading.warnings.push_back(
        fmt::format("neither the output nor the home sales of {} are known, so {} looks more open than it is",
                    listed(pooled_without, 6), pool_code));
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

void check_home_sales(Reading& reading) {
  const WorldData& world = reading.world;
  const std::vector<double> exports = exports_of(world.flows);
  std::vector<int> faulty;
  for (int i = 0; i < world.countries(); ++i) {
    // Exports that equal output can leave a rounding error of either sign.
    if (world.flows(i, i) <= 1e-13 * exports[i]) faulty.push_back(i);
  }
  if (reading.has_sector_column) {
    std::vector<std::string> codes;
    for (const int i : faulty) codes.push_back(world.iso[i]);
    if (codes.empty()) return;
    reading.faults.add(
        reading.trade_file,
        fmt::format("there are no home sales in any sector for {}; add each country's flows to itself, give "
                    "output by sector in gross_output.csv, or choose countries with economy.keep",
                    listed(codes)));
    return;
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

}  // namespace dyntrade::data_files
