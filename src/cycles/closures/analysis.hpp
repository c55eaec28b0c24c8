#pragma once

#include <optional>

#include "cycles/closures/steady_states.hpp"
#include "cycles/engine/moments.hpp"
#include "cycles/report/path_tables.hpp"

namespace dyntrade::cycles::closures {

/// Local stability of one steady state under one closure.
struct Stability {
  /// "saddle", "unit root", "unbounded", "indeterminate", "no steady state", or "undecided" where the linear model
  /// cannot be solved.
  std::string verdict;
  /// With m lagged variables, the moduli of the m-th and the next smallest root. A saddle has 1 between them. NaN
  /// where there is no such root.
  double root = 0;
  double next_root = 0;
};
Stability stability(const Economy& economy, Closure closure, const SteadyState& steady,
                    const FirstOrderOptions& options = {});

struct Request {
  std::string title;
  Economy economy;
  /// The one that must have a unique solution, and whose roots, moments and paths are reported.
  std::optional<Closure> closure;
  /// Counted from 1 by rising q. Without it, the one nearest q = 1.
  std::optional<int> steady_state;
  PathOptions paths;
  Filter filter = Filter::hodrick_prescott();
  FirstOrderOptions solver;
  /// Leaves out what feeds no statistic.
  bool statistics_only = false;
};

/// Every steady state, the thresholds, and stability and responses under every closure. The report is a failure if the
/// chosen steady state does not exist, or has no unique solution under the chosen closure.
Report analyse(const Request& request);

}  // namespace dyntrade::cycles::closures
