#include "data/parts/merge_report.hpp"

#include <cmath>

#include "base/faults.hpp"
#include "base/format.hpp"

namespace dyntrade {
namespace {

std::string amount(double value) {
  return std::abs(value) < 1e5 ? fmt::format("{:g}", value) : fmt::format("{:.0f}", value);
}

}  // namespace

void report_merge(DataSet& set) {
  const DataDetail& detail = set.detail;
  struct Sums {
    double trade = 0, revenue = 0;
  } world, removed;
  std::vector<Sums> within(set.world.countries());
  for (int s = 0; s < std::ssize(detail.flows); ++s) {
    for (int i = 0; i < std::ssize(detail.region_of); ++i) {
      for (int j = 0; j < std::ssize(detail.region_of); ++j) {
        if (i == j) continue;
        const auto add_to = [&, flow = detail.flows[s](i, j)](Sums& sums) {
          sums = {sums.trade + flow, sums.revenue + flow * detail.tariff(i, j, s)};
        };
        add_to(world);
        if (detail.region_of[i] != detail.region_of[j]) continue;
        add_to(removed);
        add_to(within[detail.region_of[i]]);
      }
    }
  }
  std::vector<std::string> trading, taxing;
  for (int region = 0; region < set.world.countries(); ++region) {
    if (within[region].trade > 0) trading.push_back(set.world.iso[region]);
    if (within[region].revenue != 0) taxing.push_back(set.world.iso[region]);
  }
  if (!trading.empty()) {
    set.notes.push_back(
        fmt::format("trade among the members of {} ({}, or {:.3g}% of world trade) became home sales, which no "
                    "shock reaches",
                    listed(trading), amount(removed.trade), 100 * removed.trade / world.trade));
  }
  if (taxing.empty()) return;
  set.warnings.push_back(fmt::format(
      "merging removed the tariffs among the members of {}, with a revenue of {} out of the world's {}. No "
      "shock reaches those routes, so the gains leave out any change in these tariffs; keep those countries apart if "
      "that matters",
      listed(taxing), amount(removed.revenue), amount(world.revenue)));
}

}  // namespace dyntrade
