// Takes what a publisher's file comes to into the economy that is being read.

#include <algorithm>

#include "base/format.hpp"
#include "base/text.hpp"
#include "data/countries/flow_countries.hpp"

namespace dyntrade::data_files {
namespace {

using published::SummedFlows;

/// Gives a publisher's countries their ISO codes, unless the user has the publisher's own, and takes out the groups.
void standardise(SummedFlows& summed, Reading& reading) {
  const bool user_has_imf_numbers = summed.has_imf_numbers && reading.matcher.settle_on_imf_numbers();
  std::vector<bool> sells_at_home(summed.countries.size());
  for (const SummedFlows::Flow& flow : summed.flows) {
    if (flow.exporter == flow.importer && !summed.has_reimports) sells_at_home[flow.exporter] = true;
  }
  std::vector<std::string> groups;
  for (std::size_t k = 0; k < summed.countries.size(); ++k) {
    std::string& code = summed.countries[k].code;
    const bool is_imf_number = summed.has_imf_numbers && is_digits(code);
    const std::optional<std::string> listed_as = reading.matcher.code_of(code);
    if (listed_as == code && (!is_imf_number || user_has_imf_numbers)) continue;
    if (code.empty() || std::ranges::count(reading.options.drop, code) > 0) continue;
    const IsoCountry* standard = is_imf_number ? find_imf_country(code) : find_iso_country(code);
    const bool may_be_country =
        !summed.lists_groups || sells_at_home[k] || !knows_iso_countries() || (listed_as && !is_imf_number);
    if (standard != nullptr && summed.lists_groups) {
      code = standard->code;
    } else if (is_world_total(code) || !may_be_country) {
      groups.push_back(code);
      summed.countries[k].is_group = true;
    }
  }
  if (!groups.empty()) summed.steps.push_back("left out the totals and unspecified areas " + listed(groups, 6));
}

void adopt_flows(const SummedFlows& summed, const std::vector<int>& countries, const std::vector<int>& sectors,
                 Reading& reading) {
  for (const SummedFlows::Flow& flow : summed.flows) {
    const int exporter = countries[flow.exporter], importer = countries[flow.importer], sector = sectors[flow.sector];
    if (exporter < 0 || importer == FlowCountries::no_country || sector < 0) continue;
    // Trade between two of a country's customs areas is only a small part of its home sales.
    if (exporter == importer && flow.exporter != flow.importer && summed.lists_groups) continue;
    const double value =
        reading.options.trade_scale * not_negative(flow.value, reading, [&] {
          return fmt::format("sales of {} from {} to {}", summed.sectors[flow.sector],
                             summed.countries[flow.exporter].code, summed.countries[flow.importer].code);
        });
    if (exporter == importer && summed.has_reimports) {
      reading.reimports[exporter] += value;
      continue;
    }
    Table& flows = reading.has_sector_column ? reading.sectors.flows[sector] : reading.world.flows;
    if (importer == FlowCountries::dropped_country) {
      (reading.has_sector_column ? flows(exporter, exporter) : reading.sales_to_dropped[exporter]) += value;
      continue;
    }
    flows(importer, exporter) += value;
    if (reading.with_prices || value == 0 || importer == exporter) continue;
    double& rate = reading.sectors.tariffs[sector](importer, exporter);
    rate += value / flows(importer, exporter) * (flow.tariff_revenue / flow.value - rate);
  }
}

ProductFlows adopted_products(const SummedFlows& summed, const std::vector<int>& countries,
                              const std::vector<int>& sectors) {
  ProductFlows products{summed.products.codes};
  for (ProductFlows::Entry entry : summed.products.entries) {
    entry.importer = countries[entry.importer];
    entry.exporter = countries[entry.exporter];
    entry.sector = sectors[entry.sector];
    if (std::min({entry.importer, entry.exporter, entry.sector}) >= 0 && entry.importer != entry.exporter)
      products.entries.push_back(entry);
  }
  return products;
}

void adopt_uses(const SummedFlows& summed, const std::vector<int>& countries, const std::vector<int>& sectors,
                Reading& reading) {
  using Use = SummedFlows::Use;
  SectorData& data = reading.sectors;
  start_uses(reading);
  for (const Use& use : summed.uses) {
    const int country = countries[use.country], good = sectors[use.good];
    if (country < 0 || good < 0 || (use.user >= 0 && sectors[use.user] < 0)) continue;
    double& cell = use.user >= 0 ? data.inputs[country](sectors[use.user], good)
                                 : (use.user == Use::investment ? data.investment : data.consumption)(country, good);
    cell += reading.options.trade_scale * not_negative(use.value, reading, [&] {
              return fmt::format("a use of {} in {}", summed.sectors[use.good], summed.countries[use.country].code);
            });
  }
}

void warn_of_missing_home_sales(const SummedFlows& summed, const std::vector<int>& countries, Reading& reading) {
  std::vector<std::pair<double, std::string>> gaps;
  for (std::size_t k = 0; k < countries.size(); ++k) {
    const double share = summed.countries[k].exports_without_home_sales;
    if (countries[k] >= 0 && share > 0.1) gaps.emplace_back(share, summed.countries[k].code);
  }
  if (gaps.empty()) return;
  // Those that the user keeps matter most.
  std::ranges::sort(gaps, std::greater{},
                    [&](const auto& gap) { return std::pair(is_kept(gap.second, reading.options), gap.first); });
  std::vector<std::string> texts;
  for (const auto& [share, code] : gaps) texts.push_back(fmt::format("{} ({:.0f}%)", code, 100 * share));
  reading.warnings.push_back(fmt::format(
      "{}: it has no home sales in industries with much of the exports of {}. Unless you give gross output, "
      "these countries look more open than they are; choose industries or a year that are better covered",
      reading.trade_file, listed(texts, 8)));
}

}  // namespace

TradeFile open_trade(DataFile file, Reading& reading) {
  const DataOptions& options = reading.options;
  reading.trade_file = file.name;
  if (options.products)
    reading.products = published::read_product_map(*options.products, options.csv_for("products"), reading.warnings);
  TradeFile trade{std::move(file)};
  trade.summed = published::read_published({.file = trade.file,
                                            .csv = options.csv_for("trade"),
                                            .year = options.year,
                                            .products = reading.products ? &*reading.products : nullptr,
                                            .with_sectors = !reading.with_prices,
                                            .dropped = options.drop,
                                            .keep_products = options.keep_products});
  if (trade.summed) {
    standardise(*trade.summed, reading);
    reading.steps = trade.summed->steps;
    if (!trade.summed->year.empty()) {
      reading.years[reading.trade_file] = trade.summed->year;
      reading.steps.insert(reading.steps.begin() + 1, "took the year " + trade.summed->year);
    }
    reading.warnings.insert(reading.warnings.end(), trade.summed->warnings.begin(), trade.summed->warnings.end());
  } else {
    trade.file = for_rereading(std::move(trade.file));
  }
  if (options.year && year_in_name(reading.trade_file) == options.year)
    reading.years.try_emplace(reading.trade_file, std::to_string(*options.year));
  return trade;
}

void read_summed_flows(const SummedFlows& summed, Reading& reading) {
  if (!reading.has_countries) return;
  reading.has_sector_column = !reading.with_prices && !summed.sectors.empty();
  start_flows(reading);
  std::vector<int> sectors(std::max<std::size_t>(summed.sectors.size(), 1));
  for (std::size_t s = 0; s < summed.sectors.size() && reading.has_sector_column; ++s) {
    sectors[s] = sector_of(summed.sectors[s], reading.trade_file, reading);
    const bool is_unnamed = sectors[s] >= 0 && reading.sectors.name[sectors[s]] == reading.sectors.code[sectors[s]];
    if (is_unnamed && !summed.sector_names[s].empty()) reading.sectors.name[sectors[s]] = summed.sector_names[s];
  }
  if (reading.with_prices && summed.sectors.size() > 1)
    reading.steps.emplace_back("added the sectors up, for the model with one");
  FlowCountries finder(reading);
  std::vector<int> countries;
  for (const SummedFlows::Country& country : summed.countries)
    countries.push_back(country.is_group ? FlowCountries::no_country
                                         : finder.country(country.code, country.first_line));
  finder.report();
  adopt_flows(summed, countries, sectors, reading);
  reading.detail.products = adopted_products(summed, countries, sectors);
  if (!summed.uses.empty() && !reading.with_prices) adopt_uses(summed, countries, sectors, reading);
  warn_of_missing_home_sales(summed, countries, reading);
  reading.used_product_map = summed.used_product_map;
  reading.has_flows = true;
}

}  // namespace dyntrade::data_files
