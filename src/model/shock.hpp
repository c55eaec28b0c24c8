#pragma once

#include <optional>
#include <string>
#include <vector>

namespace dyntrade {

enum class ShockKind {
  cut,
  tariff,
  autarky_each,
  autarky_bloc,
  productivity_consumption,
  productivity_investment,
  productivity_intermediates,
  population
};

/// A route with a size of its own. Goods go from the exporter to the importer.
struct RouteShock {
  int importer = 0;
  int exporter = 0;
  double size = 0;
};

/// Countries are indices into the economy, each listed at most once; years count from 1.
struct Shock {
  std::string name;
  ShockKind kind = ShockKind::cut;
  double size = 0;
  /// Cuts and tariffs apply to importers × exporters, home sales aside. An empty list means every country.
  std::vector<int> importers;
  std::vector<int> exporters;
  /// Where not empty, the only routes of a cut or tariff; `size`, `importers` and `exporters` are then unused.
  std::vector<RouteShock> routes;
  /// For autarky, productivity and population. An empty list means every country.
  std::vector<int> countries;
  int start = 1;
  int phase_in = 1;
  std::optional<int> end;
  int announced = 1;
  /// For a cut: choose `size` so that world (exports + imports)/GDP in the new steady state is this, in per cent.
  std::optional<double> trade_to_gdp;

  /// The share of the shock that is in force in `year`.
  double strength(int year) const {
    if (year < start || (end && year > *end)) return 0;
    return year - start + 1 >= phase_in ? 1 : static_cast<double>(year - start + 1) / phase_in;
  }
  /// The last year in which the strength differs from that of the year before.
  int last_change() const { return end ? *end + 1 : start + phase_in - 1; }
  bool on_routes() const { return kind == ShockKind::cut || kind == ShockKind::tariff; }
  bool closes_borders() const { return kind == ShockKind::autarky_each || kind == ShockKind::autarky_bloc; }
};

}  // namespace dyntrade
