#include "growth/model/data_warnings.hpp"

#include <algorithm>
#include <cmath>

#include "base/faults.hpp"
#include "base/format.hpp"
#include "dynamics/shocks/route_tally.hpp"
#include "dynamics/shocks/unmoved_routes.hpp"
#include "growth/model/calibration.hpp"
#include "parallel/spread.hpp"

namespace dyntrade {
namespace {

/// A benchmark that was computed under the floor has d = 1 on some routes, up to rounding.
constexpr double rounding = 1e-7;

}  // namespace

std::optional<std::string> trade_moved_by_floor(const WorldData& data, const Parameters& parameters) {
  if (!parameters.cost_floor) return std::nullopt;
  const FrictionlessFlows frictionless(data, parameters.theta);
  RouteTally lost;
  double world_trade = 0;
  for (const int i : data.flows.held()) {
    for (int j = 0; j < data.countries(); ++j) {
      if (i == j) continue;
      world_trade += data.flows(i, j);
      const double excess = data.flows(i, j) - frictionless(i, j);
      if (excess > rounding * data.flows(i, j)) lost.add(i, j, excess);
    }
  }
  lost.combine(data.holders);
  world_trade = data.holders.sum(world_trade);
  if (lost.count() == 0) return std::nullopt;
  const auto [importer, exporter, excess, sector, part] = lost.largest();
  return fmt::format(
      "economy.cost_floor raises d to 1 on {} route{}, which at given prices removes {:.2g}% of world trade, and "
      "{:.2g}% of the sales of {} to {}. The starting economy then depends on theta; without the floor it does not",
      lost.count(), lost.count() == 1 ? "" : "s", 100 * lost.trade() / world_trade,
      100 * excess / shared_row(data.holders, data.flows, importer)[exporter], data.iso[exporter], data.iso[importer]);
}

std::optional<std::string> distance_from_data(const WorldData& data, const Paths& initial) {
  std::vector<std::pair<double, std::string>> moved;
  const std::vector<double> purchases = row_sums(data.holders, data.flows),
                            at_home = diagonal(data.holders, data.flows);
  for (int i = 0; i < data.countries(); ++i) {
    const double observed = 1 - at_home[i] / purchases[i];
    const double modelled = 1 - initial.home_share(0, i);
    const double gap = std::abs(modelled - observed);
    // Five points, or a fifth of a small share.
    if (gap < std::clamp(0.2 * observed, 0.01, 0.05)) continue;
    moved.emplace_back(gap, fmt::format("{} (from {:.0f}% to {:.0f}%)", data.iso[i], 100 * observed, 100 * modelled));
  }
  if (moved.empty()) return std::nullopt;
  std::ranges::sort(moved, std::greater{});
  std::vector<std::string> countries;
  countries.reserve(moved.size());
  for (auto& [gap, text] : moved) countries.push_back(std::move(text));
  return fmt::format(
      "the starting economy is far from the data. It is a steady state with balanced trade, in which imports are "
      "another share of purchases in {}. Gains are measured from there. To keep the deficits, set economy.calibration "
      "= \"shares\"",
      listed(countries, 8));
}

std::vector<std::string> routes_not_moved(const WorldData& data, const Experiment& experiment) {
  const FrictionlessFlows frictionless(data, experiment.parameters.theta);
  return unmoved_routes(data, experiment.shocks, [&](int i, int j, int /*sector*/) {
    return data.flows(i, j) <= (1 - rounding) * frictionless(i, j);
  });
}

}  // namespace dyntrade
