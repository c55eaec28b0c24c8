#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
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
  productivity
};

/// The names of the kinds in results files, in the order above.
inline constexpr std::array<std::string_view, 12> shock_kind_names{"cut",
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
                                                                   "productivity"};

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
};

/// What changes and by how much, with its timing and its target. A file of routes with dates becomes several shocks of
/// one name, one for each span of years.
struct Shock : ShockTiming, ShockTarget {
  std::string name;
  ShockKind kind = ShockKind::cut;
  double size = 0;
  /// For a cut: choose `size` so that world (exports + imports)/GDP in the new steady state is this, in per cent.
  std::optional<double> trade_to_gdp;

  bool on_iceberg_costs() const {
    return kind == ShockKind::cut || kind == ShockKind::cost || kind == ShockKind::gravity_effect;
  }
  bool on_tariffs() const { return kind == ShockKind::tariff || kind == ShockKind::tariff_level; }
  bool on_routes() const { return on_iceberg_costs() || on_tariffs(); }
  bool closes_borders() const { return kind == ShockKind::autarky_each || kind == ShockKind::autarky_bloc; }
};

}  // namespace dyntrade
