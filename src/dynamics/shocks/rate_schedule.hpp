#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "base/equal_span.hpp"
#include "dynamics/shocks/shock.hpp"

namespace dyntrade {

/// What the shocks make of one route in one year. Its iceberg cost d becomes
///     [1 + excess_cost (d − 1)] × cost × (gravity × open)^(−1/θ),
/// so `gravity` and `open` multiply spending on the route at given prices.
struct RouteRate {
  /// The whole rate, that in force before the shocks included.
  double tariff = 0;
  double excess_cost = 1, cost = 1, gravity = 1;
  /// The sum of the exporter's taxes.
  double export_tax = 0;
  /// The share of the route's trade that no embargo closes.
  double open = 1;
  /// The tariff_level that the rate is built on, by its place among the shocks, or -1; and what was added to that.
  int level = -1;
  double added = 0;
};

/// The routes into one importer for one sector's goods.
struct RoutesOf {
  int importer = 0, sector = 0;
};

/// The rate on every route in every year. The solver, the results and all that a run says of its shocks read it here.
///
/// A tariff starts from the rate in force. A tariff_level replaces that, every `tariff` is added, a tariff_total
/// replaces the sum, and floors and then ceilings bound it. A route whose trade the shocks treat unequally has parts.
/// Each part's rate is built in that way, and the route gets their mean.
class RateSchedule {
 public:
  RateSchedule(std::vector<Shock> shocks, int countries);

  const std::vector<Shock>& shocks() const { return shocks_; }
  /// By exporter. `in_force` is by exporter too, or is empty where there are no tariffs. Year 0 has no shocks.
  std::vector<RouteRate> rates(RoutesOf routes, int year, std::span<const double> in_force) const;
  /// Where it is true, `rates` gives the same for both years.
  bool same_rates(RoutesOf routes, int year, int other_year) const;

  /// A "slot" is one of the routes, numbered by its exporter, or one of their parts, which follow the routes.
  std::vector<RouteRate> slot_rates(RoutesOf routes, int year, std::span<const double> in_force) const;
  struct Slot {
    int exporter;
    /// Of the route's trade. It is 0 for a route that has parts.
    double share;
  };
  std::vector<Slot> slots(RoutesOf routes) const;
  /// The shocks to routes that name this importer, by their places.
  const std::vector<int>& shocks_into(int importer) const { return shocks_into_[importer]; }
  /// Calls `use(slot, size)` for each slot that a shock names, home sales aside.
  template <class Use>
  void for_each_slot(int shock, RoutesOf routes, const Use& use) const;
  /// By slot, the share of a shock that is not suspended in a year. It is empty where none is.
  std::vector<double> unsuspended(int shock, RoutesOf routes, int year) const;

 private:
  /// A route of a shock that lists its routes.
  struct Listed {
    int shock, sector, exporter, part;
    double size;
    std::pair<int, int> order() const { return {shock, sector}; }
  };
  std::span<const Listed> listed(int shock, int importer, int sector) const;
  std::span<const RoutePart> parts(RoutesOf routes) const;
  bool names(int shock, RoutesOf routes) const;

  std::vector<Shock> shocks_;
  int countries_;
  std::shared_ptr<const std::vector<RoutePart>> parts_;
  /// By importer. The shocks are in the order in which they act.
  std::vector<std::vector<int>> shocks_into_;
  std::vector<std::vector<Listed>> listed_;
  /// By shock: which exporters it names, and the shocks that suspend it.
  std::vector<std::vector<char>> exporters_;
  std::vector<std::vector<int>> pauses_;
};

template <class Use>
void RateSchedule::for_each_slot(int shock, RoutesOf routes, const Use& use) const {
  if (!names(shock, routes)) return;
  const std::span<const RoutePart> own = parts(routes);
  const auto use_part = [&](const RoutePart& part, double size) {
    use(countries_ + static_cast<int>(&part - own.data()), size);
  };
  if (shocks_[shock].routes.empty()) {
    const std::vector<char>& named = exporters_[shock];
    for (int j = 0; j < countries_; ++j) {
      if (named[j] != 0 && j != routes.importer) use(j, shocks_[shock].size);
    }
    for (const RoutePart& part : own) {
      if (named[part.exporter] != 0) use_part(part, shocks_[shock].size);
    }
    return;
  }
  for (const int sector : {RouteShock::every_sector, routes.sector}) {
    for (const Listed& route : listed(shock, routes.importer, sector)) {
      if (route.part != RouteShock::whole) {
        use_part((*parts_)[route.part], route.size);
      } else if (route.exporter != routes.importer) {
        use(route.exporter, route.size);
        for (const RoutePart& part : equal_span(own, route.exporter, &RoutePart::exporter)) use_part(part, route.size);
      }
    }
  }
}

}  // namespace dyntrade
