#pragma once

#include <optional>
#include <vector>

#include "dynamics/model/parameters.hpp"
#include "dynamics/model/paths.hpp"

namespace dyntrade {

/// What one set of shocks leads to.
struct Outcome {
  Paths path;
  /// The true long run, which the path only approaches.
  Paths steady_state;
  /// One year with capital at K_1, balanced trade, the investment share ρ and the final costs and fundamentals.
  Paths fixed_capital;
};

/// By country: gains in consumption per head in per cent, and the half-life of capital in years (NaN where none).
struct Welfare {
  std::vector<double> dynamic_gain, steady_state_gain, static_gain, half_life;
};

/// The weight of one row of a path in lifetime utility. The last row stands for all later years too.
double years_counted(const Parameters& parameters, const Paths& path, int row);

// The next two are collective over the holders of the paths, each of which values its own years.

/// By country, the constant consumption per head that is as good as `path`, with years weighted by the discounted
/// population of `weighted_by`.
std::vector<double> equivalent_consumption(const Parameters& parameters, const Paths& path, const Paths& weighted_by);

/// Gains of `outcome` over `no_shock` or, where that is absent, over staying in `initial` for ever.
/// After the horizon, consumption stays at its last value.
Welfare measure_welfare(const Parameters& parameters, const Paths& initial, const Outcome& outcome,
                        const std::optional<Outcome>& no_shock);

}  // namespace dyntrade
