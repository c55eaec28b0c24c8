#include "data/reading/flows/observed_flows.hpp"

#include <algorithm>
#include <numeric>

#include "base/format.hpp"
#include "data/countries/builtin_groups.hpp"

namespace dyntrade::data_files {
namespace {

/// In the file's unit, counted from the tables alone.
double value_used(const ObservedFlows& observed, double trade_scale) {
  double total = 0;
  for (const Table& flows : observed.sectors.data.flows)
    total += std::reduce(flows.values().begin(), flows.values().end());
  const double among_home_sales =
      observed.by_sector ? observed.record.account.left_out(LeftOut::to_dropped_country) : 0;
  return total / trade_scale - among_home_sales;
}

/// A publisher's EU is all its members. A user's may be only those that the list does not have beside it.
void warn_of_union_beside_members(const TradeFile& trade, const Countries& countries, Context& context) {
  const std::vector<std::string>& codes = countries.roster.list().iso;
  const auto whole = std::ranges::find_if(
      codes, [](const std::string& code) { return is_group_of_countries(code) && is_european_union(code); });
  if (whole == codes.end()) return;
  const bool is_publishers = trade.summed && trade.summed->lists_groups;
  std::vector<std::string> members;
  for (int i = 0; i < countries.roster.size(); ++i) {
    if ((is_publishers || countries.is_unlisted(i)) && is_in_european_union(codes[i], std::nullopt))
      members.push_back(codes[i]);
  }
  if (members.empty()) return;
  context.warnings.push_back(
      fmt::format("{0}: it has both {1} and its members {2}, so any trade of theirs that {1} includes is counted "
                  "twice; list either {1} or the members in economy.drop",
                  trade.file.name, *whole, listed(members, 6)));
}

}  // namespace

std::vector<std::string> FlowsRecord::notes() const {
  std::vector<std::string> lines;
  for (const std::vector<std::string>& clauses : {steps, account.clauses()}) {
    if (!clauses.empty()) lines.push_back(account_of(file, clauses));
  }
  return lines;
}

ObservedFlows::ObservedFlows(SectorTables listed_sectors, bool has_sectors, int countries, const Context& context)
    : sectors(std::move(listed_sectors)),
      by_sector(has_sectors && !context.with_prices),
      sales_to_dropped(countries),
      reimports(countries) {
  if (!by_sector) sectors.add_only_sector(!context.with_prices);
}

ObservedFlows read_flows(TradeFile trade, Countries& countries, SectorTables sectors, Context& context) {
  ObservedFlows observed = trade.summed ? adopt_published_flows(trade, countries, std::move(sectors), context)
                                        : read_plain_flows(trade, countries.roster, std::move(sectors), context);
  FlowsRecord& record = observed.record;
  record.file = trade.file.name;
  if (!countries.pooled.empty() && countries.pooled != std::vector{countries.pool})
    record.steps.push_back(fmt::format("pooled {} as {}", listed(countries.pooled, 3), countries.pool));
  if (observed.sectors.data.code.empty()) {
    context.faults.add(record.file, "no flows; add a row for each");
    context.faults.throw_if_any();
  }
  if (!observed.by_sector && observed.sectors.data.sectors() > 1)
    context.faults.add(record.file, "sectors.csv lists several sectors, but this file has no column 'sector'; add it");
  if (!context.faults.empty()) return observed;

  // The tables cannot be added up where a scale takes their values out of the range of numbers.
  const double scale = context.options.trade_scale;
  if (scale > 1e-100 && scale < 1e100) record.account.check(value_used(observed, scale), record.file);
  warn_of_union_beside_members(trade, countries, context);
  if (const double share = record.account.share(LeftOut::unspecified_area); share > 0.05) {
    context.warnings.push_back(fmt::format(
        "{}: {:.0f}% of its flows are with unspecified areas and are left out, so the countries look less open than "
        "they are",
        record.file, 100 * share));
  }
  if (context.options.products && !record.used_product_map)
    record.steps.emplace_back("it has no column of products, so economy.products serves only files of tariffs");
  return observed;
}

}  // namespace dyntrade::data_files
