#pragma once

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

}  // namespace dyntrade
