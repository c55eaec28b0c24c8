#include "data/published/reports.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "base/limits.hpp"

namespace dyntrade::published {
namespace {

/// The least is used: the importer's account before the exporter's, a whole flow before its parts, and a flow without
/// re-imports or re-exports before the gross one.
auto preference(const Report& report) {
  return std::tuple(is_export(report.direction), std::popcount(static_cast<unsigned>(report.breakdown)),
                    report.direction, report.breakdown);
}

void keep_product(Report& report, int product, int sector, const Sum& sum) {
  report.sums.by_product.push_back({report.importer, report.exporter, sector, product, sum.value, sum.tariff_revenue});
}

double value_of_rows(const Report::Sums& sums) {
  double value = sums.unmapped + sums.excluded + sums.repeated;
  for (const Sum& sum : sums.by_sector) value += sum.value;
  for (const auto& entry : sums.split_totals) value += entry.second.whole.value;
  return value;
}

void add_shortfalls(const Report& importers, const Report& exporters, SummedFlows& result) {
  const std::vector<Sum>&taken = importers.sums.by_sector, &other = exporters.sums.by_sector;
  for (int sector = 0; sector < std::ssize(other); ++sector) {
    const double used = sector < std::ssize(taken) ? taken[sector].value : 0;
    if (other[sector].value > 2 * used)
      result.shortfalls.push_back({importers.exporter, importers.importer, sector, other[sector].value - used});
  }
}

}  // namespace

Report& Reports::of(int exporter, int importer, Direction direction, int breakdown) {
  const long pair = long{exporter} * limits::countries + importer;
  const long key = (pair * 8 + static_cast<int>(direction)) * 16 + breakdown;
  const auto [entry, is_new] = numbers_.try_emplace(key, reports_.size());
  if (is_new) reports_.push_back({exporter, importer, direction, breakdown});
  return reports_[entry->second];
}

void Reports::clear_sums() {
  for (Report& report : reports_) report.sums = {};
  unmapped_ = counted_ = {};
}

bool Reports::needs_rate(const Report& report, int product) const {
  const std::optional<int> total = products_.split_total_of(product, report.products);
  return products_.sector(product, report.products) >= 0 || products_.sector_of_remainder(product) >= 0 ||
         (total && products_.sector_of_remainder(*total) >= 0) ||
         (keeps_products_ && products_.counted_total_of(product, report.products));
}

void Reports::add(Report& report, int product, const Sum& sum, const std::function<int()>& stated_sector) {
  Report::Sums& sums = report.sums;
  const auto sector = [&] {
    const int mapped = products_.own_sector(product);
    return mapped >= 0 && stated_sector ? stated_sector() : mapped;
  };
  if (const auto total = keeps_products_ ? products_.counted_total_of(product, report.products) : std::nullopt) {
    keep_product(report, product, sector(), sum);
    keep_product(report, *total, sector(), {-sum.value, -sum.tariff_revenue});
  }
  if (const auto total = products_.split_total_of(product, report.products)) sums.split_totals[*total].parts += sum;
  if (products_.is_split(product)) {
    sums.split_totals[product].whole += sum;
  } else if (products_.is_within_total(product, report.products)) {
    sums.repeated += sum.value;
  } else {
    count(report, product, sector(), sum);
  }
}

void Reports::count(Report& report, int product, int sector, const Sum& sum) {
  Report::Sums& sums = report.sums;
  if (sector == ProductList::unmapped) {
    unmapped_.insert(product);
    sums.unmapped += sum.value;
  } else if (sector == ProductMap::none) {
    sums.excluded += sum.value;
  } else {
    counted_.insert(product);
    if (sector >= std::ssize(sums.by_sector)) sums.by_sector.resize(sector + 1);
    sums.by_sector[sector] += sum;
    if (keeps_products_) keep_product(report, product, sector, sum);
  }
}

/// A download may have chapter 87 and its cars, 8703, but none of its other headings.
void Reports::count_remainders(Report& report) {
  for (const auto& [product, total] : report.sums.split_totals) {
    const Sum rest{total.whole.value - total.parts.value,
                   std::max(0.0, total.whole.tariff_revenue - total.parts.tariff_revenue)};
    const int sector = products_.sector_of_remainder(product);
    const bool counts = rest.value > (sector >= 0 ? 0 : ProductList::rounding * total.whole.value);
    if (counts) count(report, product, sector, rest);
    report.sums.repeated += counts ? total.parts.value : total.whole.value;
  }
}

void Reports::take(Report& report, SummedFlows& result, Choice& choice) {
  count_remainders(report);
  Report::Sums& sums = report.sums;
  (is_export(report.direction) ? choice.by_exporter : choice.by_importer) = true;
  choice.unmapped += sums.unmapped;
  result.account.leave_out(LeftOut::other_level_of_products, sums.repeated);
  for (const auto& [reason, value] :
       {std::pair{LeftOut::unmapped_product, sums.unmapped}, {LeftOut::excluded_product, sums.excluded}}) {
    if (value > 0) result.omissions.push_back({report.exporter, report.importer, reason, value});
  }
  if (products_.codes_nest())
    std::ranges::copy(std::exchange(sums.by_product, {}), std::back_inserter(result.products.entries));
  for (int sector = 0; sector < std::ssize(sums.by_sector); ++sector) {
    const auto [value, revenue] = sums.by_sector[sector];
    choice.mapped += value;
    if (value > 0) result.flows.push_back({report.exporter, report.importer, sector, value, revenue});
  }
}

Reports::Choice Reports::choose(const std::vector<int>& country_of, SummedFlows& result) {
  const auto route_of = [&](const Report& report) {
    return std::pair(country_of[report.exporter], country_of[report.importer]);
  };
  std::ranges::sort(reports_, {}, [&](const Report& report) {
    return std::tuple(route_of(report), preference(report), report.exporter, report.importer);
  });
  Choice choice;
  const Report* taken = nullptr;
  bool has_met_exporter = false;
  for (Report& report : reports_) {
    const bool is_first = taken == nullptr || route_of(*taken) != route_of(report);
    if (is_first || preference(*taken) == preference(report)) {
      if (!is_first && taken->exporter != report.exporter) choice.added_codes.emplace(taken->exporter, report.exporter);
      if (!is_first && taken->importer != report.importer) choice.added_codes.emplace(taken->importer, report.importer);
      take(report, result, choice);
      taken = &report;
      has_met_exporter = is_export(report.direction);
      continue;
    }
    if (is_export(report.direction) && !std::exchange(has_met_exporter, true)) add_shortfalls(*taken, report, result);
    result.account.leave_out(LeftOut::second_report, value_of_rows(report.sums));
    if (is_gross(report.direction) && !is_gross(taken->direction)) choice.has_gross_and_net = true;
  }
  for (int product = 0; product < products_.size() && !result.products.entries.empty(); ++product)
    result.products.codes.push_back(products_.code(product));
  return choice;
}

std::vector<int> Reports::members(const ProductSet& set) const {
  std::vector<int> products;
  for (int product = 0; product < products_.size(); ++product) {
    if (set.contains(product)) products.push_back(product);
  }
  return products;
}

}  // namespace dyntrade::published
