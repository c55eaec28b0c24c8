#include "data/reading/economy/home_sales.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/format.hpp"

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

bool is_pooled(const std::string& code, const Countries& countries) {
  const auto pool = std::ranges::find(countries.regions, countries.pool, &Region::code);
  return countries.roster.selection().rest == Rest::pool && pool != countries.regions.end() &&
         std::ranges::count(pool->members, code) > 0;
}

void refuse_unknown_home_sales(const std::vector<std::string>& unknown, const std::string& trade_file,
                               const GrossOutput& output, Countries& countries, Context& context) {
  if (countries.figures.gaps.contains("gross_output")) {
    context.faults.add(countries.figures.gaps.extract("gross_output").mapped());
  } else if (!output.file.empty()) {
    context.faults.add(output.file, fmt::format("no row for {}; add one, or use economy.keep", listed(unknown)));
  } else if (countries.roster.is_own_list()) {
    context.faults.add(countries.roster.file(),
                       fmt::format("no column 'gross_output', and {} has no home sales for {}; add the column, or a "
                                   "flow from each country to itself",
                                   trade_file, listed(unknown)));
  } else {
    context.faults.add(
        trade_file, fmt::format("it has no home sales for {}; choose countries that have them with economy.keep, or "
                                "make a folder whose countries.csv has the columns iso and gross_output, and name this "
                                "file in economy.trade",
                                listed(unknown)));
  }
}

/// By country; NaN where neither file gives it.
std::vector<double> total_output(const GrossOutput& output, const Countries& countries, Context& context) {
  std::vector<double> totals = countries.figures.gross_output;
  totals.resize(countries.roster.size(), NAN);
  std::vector<std::string> at_odds;
  for (int i = 0; i < countries.roster.size() && !output.file.empty(); ++i) {
    const auto given = output.values.find({0, i});
    if (given == output.values.end()) {
      if (countries.is_unlisted(i)) totals[i] = 0;
      continue;
    }
    if (!countries.is_unlisted(i) && std::abs(totals[i] - given->second) > 0.01 * totals[i])
      at_odds.push_back(countries.roster.code(i));
    totals[i] = given->second;
  }
  if (!at_odds.empty()) {
    context.warnings.push_back(fmt::format("{} is used in place of the column gross_output of {}, which differs for {}",
                                           output.file, countries.roster.file(), listed(at_odds, 6)));
  }
  return totals;
}

void fill_in_one_sector(ObservedFlows& observed, const GrossOutput& given, Countries& countries, Context& context) {
  Table& flows = observed.sectors.data.flows[0];
  const std::string& trade_file = observed.record.file;
  const std::vector<double> outputs = total_output(given, countries, context), exports = exports_of(flows);
  const bool all_home_sales = lists_home_sales(flows, exports);
  std::vector<std::string> unknown, pooled_without, reimports, at_odds;
  for (int i = 0; i < flows.rows(); ++i) {
    double& home = flows(i, i);
    const std::string& code = countries.roster.code(i);
    const double output = outputs[i];
    const double implied = output - exports[i];
    const auto against = [&](double own) { return fmt::format("{} ({:.6g} against {:.6g})", code, own, implied); };
    if (observed.reimports[i] > 0 && observed.reimports[i] < implied / 2)
      reimports.push_back(against(observed.reimports[i]));
    if (countries.is_unlisted(i) && !std::isnan(output)) {
      home = implied;
    } else if (home == 0 && std::isnan(output) && is_pooled(code, countries)) {
      home = observed.sales_to_dropped[i];
      pooled_without.push_back(code);
    } else if (home == 0) {
      home = implied;
      if (std::isnan(output)) unknown.push_back(code);
    } else if (!all_home_sales && home + observed.sales_to_dropped[i] < implied / 2) {
      reimports.push_back(against(home));
      observed.record.account.leave_out(LeftOut::re_imports, home / context.options.trade_scale);
      home = implied;
    } else {
      home += observed.sales_to_dropped[i];
      if (std::abs(home - implied) > 0.01 * output) at_odds.push_back(against(home));
    }
  }
  if (!unknown.empty()) refuse_unknown_home_sales(unknown, trade_file, given, countries, context);
  if (!pooled_without.empty()) {
    context.warnings.push_back(
        fmt::format("neither the output nor the home sales of {} are known, so {} looks more open than it is",
                    listed(pooled_without, 6), countries.pool));
  }
  if (!reimports.empty()) {
    context.warnings.push_back(fmt::format(
        "{}: the flow from a country to itself is far below gross_output less exports in {}, so it is taken for "
        "re-imports and left out; if it is home sales, correct gross_output",
        trade_file, listed(reimports, 6)));
  }
  if (!at_odds.empty()) {
    context.warnings.push_back(fmt::format(
        "{}: the flow from a country to itself is used as its home sales, but differs from gross_output less exports "
        "in {}; delete those rows to go by gross_output",
        trade_file, listed(at_odds, 6)));
  }
}

void fill_by_sector(ObservedFlows& observed, const GrossOutput& output, const Countries& countries, Context& context) {
  SectorData& data = observed.sectors.data;
  std::vector<std::string> at_odds;
  for (int s = 0; s < data.sectors(); ++s) {
    Table& flows = data.flows[s];
    const std::vector<double> exports = exports_of(flows);
    bool is_known = false;
    for (int i = 0; i < flows.rows(); ++i) {
      const auto given = output.values.find({s, i});
      const bool is_given = given != output.values.end();
      double& home = flows(i, i);
      is_known = is_known || is_given || home > 0;
      if (!is_given && home != 0 && !countries.is_unlisted(i)) continue;
      const double value = is_given ? given->second : 0, implied = value - exports[i];
      if (is_given && home > 0 && observed.has_home_sales && std::abs(home - implied) > 0.01 * value)
        at_odds.push_back(
            fmt::format("{} in {} ({:.6g} for {:.6g})", data.code[s], countries.roster.code(i), implied, home));
      home = implied;
    }
    if (!is_known && context.faults.empty())
      context.faults.add(output.file,
                         fmt::format("no row is of the sector {}; add its output", in_quotes(data.code[s])));
  }
  if (at_odds.empty()) return;
  context.warnings.push_back(
      fmt::format("{}: output less exports takes the place of the flows' own home sales, and differs from them for {}",
                  output.file, listed(at_odds, 4)));
}

}  // namespace

std::vector<double> exports_of(const Table& flows) {
  std::vector<double> exports(flows.rows());
  for (int i = 0; i < flows.rows(); ++i) {
    for (int j = 0; j < flows.rows(); ++j) exports[j] += i == j ? 0 : flows(i, j);
  }
  return exports;
}

Sales with_home_sales(ObservedFlows observed, const GrossOutput& output, Countries& countries, Context& context) {
  std::string output_file = output.file;
  const bool list_has_output = !countries.figures.gross_output.empty();
  if (!observed.by_sector) {
    fill_in_one_sector(observed, output, countries, context);
    if (output_file.empty() && list_has_output) output_file = countries.roster.file();
  } else {
    if (!output.file.empty()) fill_by_sector(observed, output, countries, context);
    if (list_has_output) {
      context.warnings.push_back(countries.roster.file() +
                                 ": the column gross_output is not used, since the flows have sectors; give output by "
                                 "sector in gross_output.csv, or delete the column");
    }
  }
  return {std::move(observed.sectors), observed.by_sector, std::move(observed.products), std::move(observed.record),
          output_file};
}

}  // namespace dyntrade::data_files
