// Takes what a publisher's file comes to into the economy's countries and sectors.

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "data/countries/builtin_groups.hpp"
#include "data/reading/flows/flow_countries.hpp"
#include "data/reading/flows/observed_flows.hpp"

namespace dyntrade::data_files {
namespace {

using published::SummedFlows;

/// By country and by sector of the file, its index in the economy. A country may be one of FlowCountries' other kinds.
struct Positions {
  std::vector<int> countries, sectors;
};

std::vector<int> adopt_sectors(const SummedFlows& summed, const std::string& file, ObservedFlows& observed,
                               Faults& faults) {
  SectorData& data = observed.sectors.data;
  std::vector<int> sectors(std::max<std::size_t>(summed.sectors.size(), 1));
  for (std::size_t s = 0; s < summed.sectors.size() && observed.by_sector; ++s) {
    sectors[s] = observed.sectors.sector_of(summed.sectors[s], file, faults);
    const bool is_unnamed = sectors[s] >= 0 && data.name[sectors[s]] == data.code[sectors[s]];
    if (is_unnamed && !summed.sector_names[s].empty()) data.name[sectors[s]] = summed.sector_names[s];
  }
  return sectors;
}

void adopt_flow(const SummedFlows::Flow& flow, const SummedFlows& summed, const Positions& at, ObservedFlows& observed,
                Context& context) {
  const int exporter = at.countries[flow.exporter], importer = at.countries[flow.importer],
            sector = at.sectors[flow.sector];
  TradeAccount& account = observed.record.account;
  if (sector < 0) return;
  const std::optional<LeftOut> reason = FlowCountries::why_left_out(exporter, importer);
  if (reason && reason != LeftOut::to_dropped_country) return account.leave_out(*reason, flow.value);
  // Trade between two of a country's customs areas is only a small part of its home sales.
  if (exporter == importer && flow.exporter != flow.importer && summed.lists_groups)
    return account.leave_out(LeftOut::re_imports, flow.value);
  if (flow.value < 0) {
    context.negatives.not_negative(flow.value, [&] {
      return fmt::format("sales of {} from {} to {}", summed.sectors[flow.sector], summed.countries[flow.exporter].code,
                         summed.countries[flow.importer].code);
    });
    return account.leave_out(LeftOut::negative_value, flow.value);
  }
  const double value = context.options.trade_scale * flow.value;
  if (reason) {
    observed.add_sale_to_dropped(exporter, sector, value);
    return account.leave_out(*reason, flow.value);
  }
  if (exporter == importer && summed.has_reimports) {
    observed.reimports[exporter] += value;
    return account.leave_out(LeftOut::re_imports, flow.value);
  }
  const double total = observed.sectors.data.flows[sector](importer, exporter) += value;
  if (exporter == importer) observed.has_home_sales = true;
  if (context.with_prices || value == 0 || importer == exporter) return;
  double& rate = observed.sectors.data.tariffs[sector](importer, exporter);
  rate += value / total * (flow.tariff_revenue / flow.value - rate);
}

ProductFlows adopted_products(const SummedFlows& summed, const Positions& at) {
  ProductFlows products{summed.products.codes};
  for (ProductFlows::Entry entry : summed.products.entries) {
    entry.importer = at.countries[entry.importer];
    entry.exporter = at.countries[entry.exporter];
    entry.sector = at.sectors[entry.sector];
    if (std::min({entry.importer, entry.exporter, entry.sector}) >= 0 && entry.importer != entry.exporter)
      products.entries.push_back(entry);
  }
  return products;
}

void adopt_uses(const SummedFlows& summed, const Positions& at, SectorTables& sectors, Context& context) {
  using Use = SummedFlows::Use;
  sectors.start_uses();
  SectorData& data = sectors.data;
  for (const Use& use : summed.uses) {
    const int country = at.countries[use.country], good = at.sectors[use.good];
    if (country < 0 || good < 0 || (use.user >= 0 && at.sectors[use.user] < 0)) continue;
    double& cell = use.user >= 0 ? data.inputs[country](at.sectors[use.user], good)
                                 : (use.user == Use::investment ? data.investment : data.consumption)(country, good);
    cell += context.options.trade_scale * context.negatives.not_negative(use.value, [&] {
      return fmt::format("a use of {} in {}", summed.sectors[use.good], summed.countries[use.country].code);
    });
  }
}

void warn_of_missing_home_sales(const TradeFile& trade, const Positions& at, const Selection& selection,
                                Context& context) {
  const SummedFlows& summed = *trade.summed;
  std::vector<std::pair<double, std::string>> gaps;
  for (std::size_t k = 0; k < at.countries.size(); ++k) {
    const double share = summed.countries[k].exports_without_home_sales;
    if (at.countries[k] >= 0 && share > 0.1) gaps.emplace_back(share, summed.countries[k].code);
  }
  if (gaps.empty()) return;
  // Those that the user keeps matter most.
  std::ranges::sort(gaps, std::greater{},
                    [&](const auto& gap) { return std::pair(selection.keeps(gap.second), gap.first); });
  std::vector<std::string> texts;
  for (const auto& [share, code] : gaps) texts.push_back(fmt::format("{} ({:.0f}%)", code, 100 * share));
  context.warnings.push_back(fmt::format(
      "{}: it has no home sales in industries with much of the exports of {}. Unless you give gross output, "
      "these countries look more open than they are; choose industries or a year that are better covered",
      trade.file.name, listed(texts, 8)));
}

/// The importer's report is taken for a whole route, even where it has fewer products than the exporter's.
void warn_of_short_reports(const TradeFile& trade, const Positions& at, const Countries& countries, Context& context) {
  const auto by_importer = [&](const std::vector<SummedFlows::Flow>& flows) {
    std::vector<double> sums(countries.roster.size());
    for (const SummedFlows::Flow& flow : flows) {
      const int exporter = at.countries[flow.exporter], importer = at.countries[flow.importer];
      if (exporter >= 0 && importer >= 0 && exporter != importer) sums[importer] += flow.value;
    }
    return sums;
  };
  const std::vector<double> lacking = by_importer(trade.summed->shortfalls), used = by_importer(trade.summed->flows);
  std::vector<std::string> gaps;
  for (int i = 0; i < countries.roster.size(); ++i) {
    const std::string& code = countries.roster.code(i);
    const double share = lacking[i] > 0 ? lacking[i] / (lacking[i] + used[i]) : 0;
    if (share > 0.2 && std::ranges::count(countries.pooled, code) == 0)
      gaps.push_back(fmt::format("{} ({:.0f}%)", code, 100 * share));
  }
  if (gaps.empty()) return;
  context.warnings.push_back(fmt::format(
      "{}: much of what exporters report as sold to {} is not in the importer's own report, which is the one used; "
      "download the same products for all reporters, or choose the rows of exports with economy.where",
      trade.file.name, listed(gaps, 6)));
}

/// By country of the file, the share of its trade with the total `whole` that no row has with one of `parts`.
std::vector<double> shares_only_in_total(const SummedFlows& summed, int whole, const std::vector<bool>& parts) {
  // By country, its exports and its imports.
  std::vector<std::array<double, 2>> with_whole(parts.size()), with_parts(parts.size());
  for (const SummedFlows::Flow& flow : summed.flows) {
    const std::array ends{flow.exporter, flow.importer};
    for (int side = 0; side < 2; ++side) {
      if (ends[1 - side] == whole) with_whole[ends[side]][side] += flow.value;
      if (parts[ends[1 - side]]) with_parts[ends[side]][side] += flow.value;
    }
  }
  std::vector<double> shares(parts.size());
  for (std::size_t k = 0; k < parts.size(); ++k) {
    const double total = with_whole[k][0] + with_whole[k][1];
    for (int side = 0; side < 2 && total > 0; ++side)
      shares[k] += std::max(0.0, with_whole[k][side] - with_parts[k][side]) / total;
  }
  return shares;
}

/// A download of some partners beside the world or the European Union has trade that is only in those totals.
void warn_of_missing_partners(const TradeFile& trade, const Positions& at, const std::string& pool, Context& context) {
  const std::vector<SummedFlows::Country>& countries = trade.summed->countries;
  CountryList in_file;
  for (const SummedFlows::Country& country : countries) in_file.iso.push_back(country.code);
  const std::vector<std::string> members = builtin_group("EU", in_file).members;
  for (int whole = 0; whole < std::ssize(countries); ++whole) {
    if (at.countries[whole] != FlowCountries::group) continue;
    const bool is_union = is_european_union(countries[whole].code);
    std::vector<bool> parts;
    for (std::size_t k = 0; k < countries.size(); ++k) {
      // The United Kingdom is in the Union's totals until 2019.
      const bool is_member = std::ranges::count(members, countries[k].code) > 0 || countries[k].code == "GBR";
      parts.push_back(is_union ? is_member : at.countries[k] != FlowCountries::group);
    }
    const std::vector<double> shares = shares_only_in_total(*trade.summed, whole, parts);
    std::vector<std::string> gaps;
    for (std::size_t k = 0; k < countries.size(); ++k) {
      // Two countries' reports of the same flow often differ by a tenth.
      if (at.countries[k] >= 0 && shares[k] > 0.2)
        gaps.push_back(fmt::format("{} ({:.0f}%)", countries[k].code, 100 * shares[k]));
    }
    if (gaps.empty()) continue;
    context.warnings.push_back(
        fmt::format("{}: much of the trade with {} of {} is in no row for a single partner, so {} lacks it; download "
                    "all partners",
                    trade.file.name, countries[whole].code, listed(gaps, 6), pool));
  }
}

}  // namespace

ObservedFlows adopt_published_flows(const TradeFile& trade, Countries& countries, SectorTables sectors,
                                    Context& context) {
  CountryRoster& roster = countries.roster;
  if (roster.size() == 0) throw InputError(context.faults.text());
  const SummedFlows& summed = *trade.summed;
  ObservedFlows observed(std::move(sectors), !summed.sectors.empty(), roster.size(), context);
  FlowsRecord& record =
      observed.record = {.steps = summed.steps, .account = summed.account, .used_product_map = summed.used_product_map};
  if (!summed.year.empty()) record.steps.insert(record.steps.begin() + 1, "took the year " + summed.year);
  if (context.with_prices && summed.sectors.size() > 1)
    record.steps.emplace_back("added the sectors up, for the model with one");

  Positions at{.sectors = adopt_sectors(summed, trade.file.name, observed, context.faults)};
  FlowCountries finder(trade, roster, record.account);
  for (const SummedFlows::Country& country : summed.countries) at.countries.push_back(finder.country(country));
  finder.report(record.steps, context);

  for (const SummedFlows::Flow& flow : summed.flows) adopt_flow(flow, summed, at, observed, context);
  for (const auto& [exporter, importer, reason, value] : summed.omissions) {
    const bool is_total = std::min(at.countries[exporter], at.countries[importer]) == FlowCountries::group;
    record.account.leave_out(is_total ? LeftOut::group_of_countries : reason, value);
  }
  observed.products = adopted_products(summed, at);
  if (!summed.uses.empty() && !context.with_prices) adopt_uses(summed, at, observed.sectors, context);
  warn_of_missing_home_sales(trade, at, roster.selection(), context);
  warn_of_short_reports(trade, at, countries, context);
  if (!countries.pooled.empty()) warn_of_missing_partners(trade, at, countries.pool, context);
  return observed;
}

}  // namespace dyntrade::data_files
