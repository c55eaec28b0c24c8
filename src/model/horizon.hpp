#pragma once

#include <optional>

#include "model/experiment.hpp"
#include "model/welfare.hpp"

namespace dyntrade {

/// Gains are printed to two decimals, so an error below this many points cannot show.
inline constexpr double harmless_horizon_error = 0.005;
/// The same for half-lives, which are printed to one decimal, in years.
inline constexpr double harmless_half_life_error = 0.05;

struct HorizonShortfall {
  /// An estimate of the most that any gain would move under an endless horizon, in points.
  double error = 0;
  /// A horizon that should bring the error below harmless_horizon_error.
  int horizon = 0;
};

/// Nothing where the horizon is long enough for `outcome`.
std::optional<HorizonShortfall> horizon_shortfall(const Experiment& experiment, const Paths& initial,
                                                  const Outcome& outcome);

/// The same for the half-lives, with the error in years. They do not shrink with the shock, as the gains' errors do.
std::optional<HorizonShortfall> half_life_shortfall(const Parameters& parameters, const Outcome& outcome,
                                                    const std::vector<double>& half_life);

}  // namespace dyntrade
