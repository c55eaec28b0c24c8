#pragma once

#include <algorithm>
#include <cmath>
#include <random>

#include "data/data_folder.hpp"
#include "dynamics/solve/solve.hpp"
#include "growth/model/calibration.hpp"
#include "support/process.hpp"
#include "support/synthetic_world.hpp"

namespace dyntrade::test {

inline const WorldData& world2011() {
  static const WorldData data = read_data_folder(source_folder() / "inputs" / "world2011").world;
  return data;
}

inline int country(const std::string& iso) {
  return static_cast<int>(std::ranges::find(world2011().iso, iso) - world2011().iso.begin());
}

inline Shock cut(double size) { return {.name = "cut", .kind = ShockKind::cut, .size = size}; }

inline Experiment experiment(std::string_view name, std::vector<Shock> shocks, int horizon = 150) {
  return {preset(name), std::move(shocks), {}, {.horizon = horizon}};
}

inline Solution solve_alone(const WorldData& data, const Experiment& asked) {
  return solve(Communicator::self(), data, asked);
}

/// Infinite where only one side is NaN.
inline double largest_gap(std::span<const double> a, std::span<const double> b) {
  double largest = a.size() == b.size() ? 0 : INFINITY;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
    if (std::isnan(a[i]) != std::isnan(b[i])) return INFINITY;
    if (!std::isnan(a[i])) largest = std::max(largest, std::abs(a[i] - b[i]));
  }
  return largest;
}

inline double largest_gap(const Welfare& a, const Welfare& b) {
  return std::max({largest_gap(a.dynamic_gain, b.dynamic_gain), largest_gap(a.steady_state_gain, b.steady_state_gain),
                   largest_gap(a.static_gain, b.static_gain)});
}

inline bool mentions(const std::vector<std::string>& warnings, const std::string& words) {
  return std::ranges::any_of(warnings,
                             [&](const std::string& warning) { return warning.find(words) != std::string::npos; });
}

/// Seeded parameters; consecutive seeds run through every investment rule, adjustment cost and closure.
inline Parameters random_parameters(int seed, int closures = 2) {
  std::mt19937 engine(seed);
  const auto between = [&](double low, double high) { return std::lerp(low, high, std::ldexp(engine(), -32)); };
  return {.theta = between(2, 9),
          .eta = between(0.5, 2.5),
          .alpha = between(0.2, 0.45),
          .beta = between(0.92, 0.97),
          .delta = between(0.04, 0.12),
          .sigma = between(0.4, 1.6),
          .nu_c = between(0.7, 1),
          .nu_x = between(0.25, 0.8),
          .nu_m = between(0.2, 0.6),
          .mu = seed % 2 == 0 ? 1 : between(0.4, 0.9),
          .investment = seed / 2 % 2 == 0 ? Investment::euler : Investment::fixed_share,
          .closure = static_cast<Closure>(seed / 4 % closures)};
}

inline std::vector<GridShape> all_grids() {
  const int ranks = Communicator::world().size();
  std::vector<GridShape> grids;
  for (int countries = 1; countries <= ranks; ++countries) {
    if (ranks % countries == 0) grids.push_back({countries, ranks / countries});
  }
  return grids;
}

/// The same on every rank grid, between −1 and 1.
inline double noise(int row, int country, int unknown, int salt) {
  return std::sin(12.9 * row + 78.2 * country + 37.7 * unknown + salt);
}

/// Shocks of every kind at once, on at least five countries, all over by year 12.
inline std::vector<Shock> mixed_shocks() {
  return {{{.start = 2, .phase_in = 4}, {}, "phased", ShockKind::cut, 0.3},
          {{.start = 3}, {.importers = {0, 3}}, "tariff", ShockKind::tariff, 0.2},
          {{.start = 5, .end = 7}, {.countries = {1, 2}}, "blockade", ShockKind::autarky_bloc},
          {{.phase_in = 6}, {.countries = {4}}, "people", ShockKind::population, 0.1},
          {{.start = 11, .announced = 9}, {.countries = {2}}, "news", ShockKind::productivity_intermediates, 0.05}};
}

}  // namespace dyntrade::test
