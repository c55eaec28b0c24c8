#pragma once

#include <optional>

#include "dynamics/model/experiment.hpp"
#include "dynamics/model/welfare.hpp"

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

// Both are collective over the holders of the path.

/// Nothing where the horizon is long enough for `outcome`.
std::optional<HorizonShortfall> horizon_shortfall(const Experiment& experiment, const Paths& initial,
                                                  const Outcome& outcome);

/// Makes NaN of each half-life that a longer horizon could move by harmless_half_life_error. Unlike the errors of
/// gains, these do not shrink with the shock, so they are common where a country's capital hardly moves. Under
/// frictions it does the same where capital reaches the midpoint only in passing, as when it overshoots.
void drop_unsettled_half_lives(const Experiment& experiment, const Outcome& outcome, std::vector<double>& half_life);

}  // namespace dyntrade
