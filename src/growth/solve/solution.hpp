#pragma once

#include <optional>
#include <string>
#include <vector>

#include "dynamics/model/experiment.hpp"
#include "dynamics/model/welfare.hpp"
#include "parallel/grid_shape.hpp"

namespace dyntrade {

struct SolveStatistics {
  /// The largest error left in any equation of any path or steady state.
  double residual = 0;
  /// Both count the paths alone, failed attempts included; under tatonnement they are 0.
  int newton_steps = 0;
  int krylov_iterations = 0;
  /// Solves at part of the shock; 0 where Newton's method needed no help.
  int continuation_steps = 0;
  /// Passes of the paper's algorithm over the path.
  long tatonnement_iterations = 0;
  int ranks = 1;
  /// The grid that the path was solved on; it may leave ranks idle.
  GridShape grid;
  /// From calibration through welfare.
  double solve_seconds = 0;
};

/// A converged equilibrium. Every rank holds all of it but the year-by-year `path` of each outcome, which is on
/// rank 0 alone.
struct Solution {
  Economy economy;
  /// As solved: a cut given by `trade_to_gdp` has its size filled in.
  Experiment experiment;
  Paths initial_steady_state;
  /// With surprises, the path lived.
  Outcome outcome;
  /// Present where year 1 is no steady state: gains are then measured against it.
  std::optional<Outcome> no_shock;
  Welfare welfare;
  SolveStatistics statistics;
  std::vector<std::string> warnings;
};

}  // namespace dyntrade
