#include "growth/model/data_warnings.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/core.h>

#include "base/faults.hpp"
#include "dynamics/shocks/shock_routes.hpp"
#include "growth/model/calibration.hpp"

namespace dyntrade {
namespace {

/// A benchmark that was computed under the floor has d = 1 on some routes, up to rounding.
constexpr double rounding = 1e-7;

/// Counts routes and their trade, and keeps the largest few for a message.
class RouteTally {
 public:
  void add(int importer, int exporter, double trade) {
    ++count_;
    trade_ += trade;
    if (largest_.size() == most_named && trade <= largest_.back().size) return;
    largest_.insert(std::ranges::upper_bound(largest_, trade, std::greater{}, &RouteShock::size),
                    {importer, exporter, trade});
    if (largest_.size() > most_named) largest_.pop_back();
  }

  long count() const { return count_; }
  double trade() const { return trade_; }
  const RouteShock& largest() const { return largest_.front(); }

  /// Such as "CHM to USA, ZAF to LSO and 3 more".
  std::string names(const WorldData& data) const {
    std::vector<std::string> routes;
    routes.reserve(largest_.size());
    for (const RouteShock& route : largest_)
      routes.push_back(data.iso[route.exporter] + " to " + data.iso[route.importer]);
    const long more = count_ - std::ssize(routes);
    return listed(routes) + (more > 0 ? fmt::format(" and {} more", more) : "");
  }

 private:
  static constexpr std::size_t most_named = 4;
  long count_ = 0;
  double trade_ = 0;
  std::vector<RouteShock> largest_;
};

std::string count_of(const RouteTally& part, const RouteTally& all) {
  if (all.count() == 1) return "its route";
  return part.count() == all.count() ? fmt::format("any of its {} routes", all.count())
                                     : fmt::format("{} of its {} routes", part.count(), all.count());
}

/// `pieces` are the shocks of one name.
void add_routes_not_moved(const WorldData& data, const FrictionlessFlows& frictionless, std::span<const Shock> pieces,
                          std::vector<std::string>& warnings) {
  const Shock& first = pieces.front();
  RouteTally all, closed, costless;
  bool promises_trade = false;
  for_each_route(pieces, data.countries(), [&](int i, int j, double size) {
    if (size == 0 && !first.trade_to_gdp) return;
    const double flow = data.flows(i, j);
    const bool is_cut = first.kind == ShockKind::cut;
    all.add(i, j, flow);
    if (is_cut && flow > (1 - rounding) * frictionless(i, j)) costless.add(i, j, flow);
    if (flow > 0 || (is_cut && size == 1)) return;
    closed.add(i, j, 0);
    promises_trade = promises_trade || (is_cut || first.kind == ShockKind::gravity_effect ? size > 0 : size < 0);
  });
  // A shock to the whole world always meets some such routes, and matters only by their trade.
  const bool routes_named = !first.routes.empty() || (!first.importers.empty() && !first.exporters.empty());
  constexpr double notable_share = 0.02;
  if (costless.count() > 0 && (routes_named || costless.trade() >= notable_share * all.trade())) {
    warnings.push_back(fmt::format(
        "shock.{} cannot move {} ({}), with {:.3g}% of the trade concerned: a cut scales d - 1, and d is 1 or less "
        "there. The key cost scales d itself, and moves every route that has trade",
        first.name, count_of(costless, all), costless.names(data), 100 * costless.trade() / all.trade()));
  }
  if (closed.count() > 0 && ((routes_named && promises_trade) || closed.count() == all.count() ||
                             (routes_named && 2 * closed.count() >= all.count()))) {
    warnings.push_back(fmt::format(
        "shock.{} cannot move {} ({}), with 0% of the trade concerned: the data have no flow there, so the model keeps "
        "the route closed under cost, tariff or a cut below 1. If there is trade, add it to the data",
        first.name, count_of(closed, all), closed.names(data)));
  }
}

}  // namespace

std::optional<std::string> trade_moved_by_floor(const WorldData& data, const Parameters& parameters) {
  if (!parameters.cost_floor) return std::nullopt;
  const FrictionlessFlows frictionless(data, parameters.theta);
  RouteTally lost;
  double world_trade = 0;
  for (int i = 0; i < data.countries(); ++i) {
    for (int j = 0; j < data.countries(); ++j) {
      if (i == j) continue;
      world_trade += data.flows(i, j);
      const double excess = data.flows(i, j) - frictionless(i, j);
      if (excess > rounding * data.flows(i, j)) lost.add(i, j, excess);
    }
  }
  if (lost.count() == 0) return std::nullopt;
  const auto [importer, exporter, excess] = lost.largest();
  return fmt::format(
      "economy.cost_floor raises d to 1 on {} route{}, which at given prices removes {:.2g}% of world trade, and "
      "{:.2g}% of the sales of {} to {}. The starting economy then depends on theta; without the floor it does not",
      lost.count(), lost.count() == 1 ? "" : "s", 100 * lost.trade() / world_trade,
      100 * excess / data.flows(importer, exporter), data.iso[exporter], data.iso[importer]);
}

std::optional<std::string> distance_from_data(const WorldData& data, const Paths& initial) {
  std::vector<std::pair<double, std::string>> moved;
  for (int i = 0; i < data.countries(); ++i) {
    const double observed = 1 - data.flows(i, i) / std::reduce(data.flows.row(i).begin(), data.flows.row(i).end());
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
      "another share of purchases in {}. Gains are measured from there. To keep a deficit, give the country the "
      "foreign assets that pay for it in initial.assets",
      listed(countries, 8));
}

std::vector<std::string> routes_not_moved(const WorldData& data, const Experiment& experiment) {
  const FrictionlessFlows frictionless(data, experiment.parameters.theta);
  std::vector<std::string> warnings;
  for (const std::span<const Shock> pieces : shocks_by_name(experiment.shocks)) {
    if (pieces.front().on_routes()) add_routes_not_moved(data, frictionless, pieces, warnings);
  }
  return warnings;
}

}  // namespace dyntrade
