#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "data/routes/route_shock.hpp"

namespace dyntrade {

enum class ShockKind {
  cut,
  tariff,
  autarky_each,
  autarky_bloc,
  productivity_consumption,
  productivity_investment,
  productivity_intermediates,
  population,
  /// d is multiplied by 1 + size.
  cost,
  /// d is multiplied by exp(−size/θ).
  gravity_effect,
  /// Sets the rate, where `tariff` adds to it.
  tariff_level,
  /// Divides the unit costs of some sectors by 1 + size.
  productivity,
  /// These three set or bound the whole rate, after every addition.
  tariff_total,
  tariff_at_least,
  tariff_at_most,
  /// Switches other shocks off.
  suspend,
  /// The exporter levies it and keeps the revenue.
  export_tax,
  /// Closes its routes. Its size is 1.
  embargo
};

/// The names of the kinds in results files, in the order above.
inline constexpr std::array<std::string_view, 18> shock_kind_names{"cut",
                                                                   "tariff",
                                                                   "autarky_each",
                                                                   "autarky_bloc",
                                                                   "productivity_consumption",
                                                                   "productivity_investment",
                                                                   "productivity_intermediates",
                                                                   "population",
                                                                   "cost",
                                                                   "gravity_effect",
                                                                   "tariff_level",
                                                                   "productivity",
                                                                   "tariff_total",
                                                                   "tariff_at_least",
                                                                   "tariff_at_most",
                                                                   "suspend",
                                                                   "export_tax",
                                                                   "embargo"};

/// When a shock is in force, and when households learn of it. Years count from 1.
struct ShockTiming {
  int start = 1;
  int phase_in = 1;
  std::optional<int> end;
  int announced = 1;

  /// The share of the shock that is in force in `year`.
  double strength(int year) const {
    if (year < start || (end && year > *end)) return 0;
    return year - start + 1 >= phase_in ? 1 : static_cast<double>(year - start + 1) / phase_in;
  }
  /// The last year in which the strength differs from that of the year before.
  int last_change() const { return end ? *end + 1 : start + phase_in - 1; }
};

/// Some of a route's trade that the shocks treat otherwise than the rest, such as that of one member of a region.
struct RoutePart {
  int importer = 0, sector = 0, exporter = 0;
  /// Of the route's trade in the data. The shares of a route's parts add up to 1.
  double share = 0;
  /// Its tariff in force, less the route's.
  double tariff_gap = 0;

  std::tuple<int, int, int> route() const { return {importer, sector, exporter}; }
};

/// Whom a shock hits. Countries are indices into the economy, each listed at most once, and an empty list means all.
struct ShockTarget {
  /// A shock to routes applies to importers × exporters, home sales aside.
  std::vector<int> importers;
  std::vector<int> exporters;
  /// Where not empty, the only routes of the shock; its `size`, `importers` and `exporters` are then unused.
  std::vector<RouteShock> routes;
  /// For autarky, productivity and population.
  std::vector<int> countries;
  /// In the model with sectors, for a shock to routes or to productivity.
  std::vector<int> sectors;
  /// The parts of all routes, in the order of RoutePart::route. An experiment's shocks share one list, or have none.
  std::shared_ptr<const std::vector<RoutePart>> parts;
};

/// What changes and by how much, with its timing and its target. A file of routes with dates becomes several shocks of
/// one name, one for each span of years, and a file of levels or totals one for each breadth of its rows too.
struct Shock : ShockTiming, ShockTarget {
  std::string name;
  ShockKind kind = ShockKind::cut;
  double size = 0;
  /// For a cut: choose `size` so that world (exports + imports)/GDP in the new steady state is this, in per cent.
  std::optional<double> trade_to_gdp;
  /// For a pause, the names of the shocks that it switches off.
  std::vector<std::string> suspended;
  /// Of two levels or two totals, the later `since` wins, and then the higher `precedence`. `since` is the year from
  /// which the user gave the rate, which is before `start` where another row interrupted it; 0 stands for `start`.
  int since = 0, precedence = 0;

  bool on_iceberg_costs() const {
    return kind == ShockKind::cut || kind == ShockKind::cost || kind == ShockKind::gravity_effect;
  }
  bool replaces_rate() const { return kind == ShockKind::tariff_level || kind == ShockKind::tariff_total; }
  bool bounds_rate() const { return kind == ShockKind::tariff_at_least || kind == ShockKind::tariff_at_most; }
  /// Whether its size is a rate, and not a change in one.
  bool states_rate() const { return replaces_rate() || bounds_rate(); }
  bool on_tariffs() const { return kind == ShockKind::tariff || states_rate(); }
  bool on_routes() const {
    return on_iceberg_costs() || on_tariffs() || kind == ShockKind::suspend || kind == ShockKind::export_tax ||
           kind == ShockKind::embargo;
  }
  bool suspends(const Shock& other) const { return std::ranges::count(suspended, other.name) > 0; }
  bool closes_borders() const { return kind == ShockKind::autarky_each || kind == ShockKind::autarky_bloc; }
};

inline bool has_kind(const std::vector<Shock>& shocks, ShockKind kind) {
  return std::ranges::count(shocks, kind, &Shock::kind) > 0;
}

/// Whether all its indices are those of an economy of this size, which has no sectors in the one-sector model.
bool lies_within(const ShockTarget& target, int countries, int sectors);

}  // namespace dyntrade
