#include "dynamics/shocks/unmoved_routes.hpp"

#include <numeric>

#include "dynamics/shocks/route_tally.hpp"
#include "dynamics/shocks/shock_routes.hpp"
#include "dynamics/trade_model.hpp"

namespace dyntrade {
namespace {

std::string count_of(const RouteTally& part, const RouteTally& all) {
  if (all.count() == 1) return "its route";
  return part.count() == all.count() ? fmt::format("any of its {} routes", all.count())
                                     : fmt::format("{} of its {} routes", part.count(), all.count());
}

std::vector<int> listed_or_all(std::vector<int> list, int count) {
  if (!list.empty()) return list;
  list.resize(count);
  std::iota(list.begin(), list.end(), 0);
  return list;
}

/// Sorts the routes of the shocks of one name, one importer at a time.
class RouteSorter {
 public:
  RouteSorter(const WorldData& data, std::span<const Shock> pieces, const HasCostToCut& has_cost)
      : data_(data),
        first_(pieces.front()),
        has_cost_(has_cost),
        sectors_(listed_or_all(first_.sectors, data.sector_count())) {
    std::vector<std::vector<RouteShock>> by_importer(data.countries());
    for (const Shock& piece : pieces) {
      for (const RouteShock& route : piece.routes) {
        if (data.flows.held().contains(route.importer)) by_importer[route.importer].push_back(route);
      }
    }
    const std::vector<int> exporters = listed_or_all(first_.exporters, data.countries());
    for (const int importer : listed_or_all(first_.importers, data.countries())) {
      if (!data.flows.held().contains(importer)) continue;
      std::vector<RouteShock> routes = std::move(by_importer[importer]);
      routes.reserve(exporters.size());
      for (std::size_t k = 0; first_.routes.empty() && k < exporters.size(); ++k)
        routes.push_back({importer, exporters[k], first_.size});
      if (pieces.size() > 1) std::ranges::stable_sort(routes, {}, &RouteShock::exporter);
      for (auto begin = routes.begin(), end = begin; begin != routes.end(); begin = end) {
        end = std::find_if(begin, routes.end(),
                           [&](const RouteShock& route) { return route.exporter != begin->exporter; });
        if (begin->exporter != importer) add_pair({begin, end});
      }
    }
    for (RouteTally* tally : {&all_, &closed_, &costless_}) tally->combine(data.holders);
    for (bool* found : {&some_pair_is_costless_, &promises_trade_}) *found = data.holders.max(*found ? 1 : 0) > 0;
  }

  void add_warnings(std::vector<std::string>& warnings) const {
    // A shock to the whole world always meets some such routes, and they matter only by their trade.
    const bool routes_named = !first_.routes.empty() || (!first_.importers.empty() && !first_.exporters.empty());
    constexpr double notable_share = 0.02;
    if (costless_.count() > 0 &&
        ((routes_named && some_pair_is_costless_) || costless_.trade() >= notable_share * all_.trade())) {
      warnings.push_back(fmt::format(
          "shock.{} cannot move {}{} ({}), with {:.3g}% of the trade concerned: a cut scales d - 1, and d is 1 or "
          "less{} there. The key cost scales d itself, and moves every route that has trade",
          first_.name, sectors_.size() > 1 ? "some sectors on " : "", count_of(costless_, all_), costless_.names(data_),
          100 * costless_.trade() / all_.trade(), knows_cost_levels_ ? "" : ", or cannot be inferred,"));
    }
    const bool mostly_closed = closed_.count() == all_.count() || (routes_named && 2 * closed_.count() >= all_.count());
    if (closed_.count() > 0 && (mostly_closed || (routes_named && promises_trade_))) {
      warnings.push_back(
          fmt::format("shock.{} cannot move {} ({}), with 0% of the trade concerned: the data have no flow there, so "
                      "the model keeps such a route closed. If there is trade, add it to the data",
                      first_.name, count_of(closed_, all_), closed_.names(data_)));
    }
  }

 private:
  /// `routes` are all those between two countries.
  void add_pair(std::span<const RouteShock> routes) {
    const int i = routes[0].importer, j = routes[0].exporter;
    const bool is_cut = first_.kind == ShockKind::cut;
    const auto is_change = [&](const RouteShock& route) {
      return route.size != 0 || first_.states_rate() || first_.trade_to_gdp;
    };
    double trade = 0, costless = 0;
    const RouteShock* changed = nullptr;
    for (const int s : sectors_) {
      const auto route =
          std::ranges::find_if(routes, [&](const RouteShock& one) { return one.covers(s) && is_change(one); });
      if (route == routes.end()) continue;
      changed = &*route;
      const double flow = data_.flows_in(s)(i, j);
      trade += flow;
      if (is_cut && flow > 0 && !has_cost_(i, j, s)) costless += flow;
    }
    if (changed == nullptr) return;
    all_.add(i, j, trade);
    if (costless > 0) costless_.add(i, j, costless);
    some_pair_is_costless_ = some_pair_is_costless_ || (costless > 0 && costless == trade);
    if (trade > 0 || (is_cut && changed->size == 1 && knows_cost_levels_)) return;
    closed_.add(i, j, 0);
    promises_trade_ = promises_trade_ ||
                      (is_cut || first_.kind == ShockKind::gravity_effect ? changed->size > 0
                                                                          : changed->size < 0 && !first_.on_tariffs());
  }

  const WorldData& data_;
  const Shock& first_;
  const HasCostToCut& has_cost_;
  std::vector<int> sectors_;
  bool knows_cost_levels_ = trade_model(data_).scope().knows_cost_levels;
  RouteTally all_, closed_, costless_;
  bool some_pair_is_costless_ = false, promises_trade_ = false;
};

}  // namespace

std::vector<std::string> unmoved_routes(const WorldData& data, const std::vector<Shock>& shocks,
                                        const HasCostToCut& has_cost) {
  std::vector<std::string> warnings;
  for (const std::span<const Shock> pieces : shocks_by_name(shocks)) {
    if (pieces.front().on_routes()) RouteSorter(data, pieces, has_cost).add_warnings(warnings);
  }
  return warnings;
}

}  // namespace dyntrade
