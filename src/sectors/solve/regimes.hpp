#pragma once

#include <memory>
#include <vector>

#include "dynamics/solve/problem.hpp"
#include "sectors/engine/approximate_inverse.hpp"
#include "sectors/model/activity.hpp"

namespace dyntrade::sectors {

/// Some of this rank's years in which no route changes.
struct Regime {
  /// Counted from this rank's first year.
  Slice years;
  /// The first of them, as the timeline counts it.
  int year;
  std::vector<int> blocs;
  /// Null unless a border is closed.
  std::shared_ptr<const Activity> activity;
};

/// Collective among the ranks that share years. They cover this rank's years, in order.
std::vector<Regime> regimes_of(const Layout& layout, const Problem& problem);

/// Groups the regimes, as slices of their list. One of `long_years` or more stays alone. Shorter ones with the same
/// borders are joined, until the group has `most_years`.
std::vector<Slice> join_short_regimes(const std::vector<Regime>& regimes, int long_years, int most_years);

/// The years that share the preconditioner's matrices.
std::vector<Period> periods_of(const Layout& layout, const std::vector<Regime>& regimes);
/// Collective among the ranks that share years. The same over all years, for a path with frictions.
/// A large shock is better served by up to `extra` more.
std::vector<Period> periods_of_whole_path(const Problem& problem, int extra = 0);

}  // namespace dyntrade::sectors
