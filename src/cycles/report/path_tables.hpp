#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "cycles/report/report.hpp"

namespace dyntrade::cycles {

/// What a run traces through time. A length of 0 leaves that table out.
struct PathOptions {
  int response_periods = 0;
  int simulation_periods = 0;
  int burn_in = 0;
  std::uint64_t seed = 0;
};

struct Series {
  /// The column's name.
  std::string name;
  /// log(x) for a deviation in per cent; a ratio for one in percentage points.
  Number expression;
};

struct Impulse {
  std::string name;
  /// One for each shock of the model.
  std::vector<double> innovation;
};

/// Adds the tables "roots", "responses" (shock, period, series...) and "simulation" (period, series...), the paths as
/// 100 times the deviation, and takes in the solution's residual. Where there is no solution it adds the roots alone,
/// and sets the report's `failure`.
void add_dynamics(Report& report, const FirstOrder& solution, const std::vector<Series>& series,
                  const std::vector<Impulse>& impulses, const PathOptions& options);

}  // namespace dyntrade::cycles
