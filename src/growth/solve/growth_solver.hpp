#pragma once

#include "dynamics/solve/solver.hpp"

namespace dyntrade {

/// Lays each problem of the one-sector model out on the grid, and chooses the method.
class GrowthSolver : public Solver {
 public:
  GrowthSolver(const Communicator& ranks, int countries, const SolverOptions& options, GridShape path_grid,
               const SolveHooks& hooks);

 private:
  OwnLevels solve_on(const RankGrid& grid, const ProblemFamily& family, const Problem& whole, bool is_path) override;

  /// Whether an earlier problem had countries that hardly trade, so that the next is likely to have them too.
  bool met_thin_trade_ = false;
};

}  // namespace dyntrade
