#pragma once

#include "dynamics/solve/solver.hpp"
#include "sectors/solve/route_tables.hpp"

namespace dyntrade::sectors {

/// Lays each problem of the model with sectors out on the grid, for Newton's method.
class SectorSolver : public Solver {
 public:
  SectorSolver(const Communicator& ranks, const SectorEconomy& economy, const SolverOptions& options,
               GridShape path_grid, const SolveHooks& hooks);

 private:
  OwnLevels solve_on(const RankGrid& grid, const ProblemFamily& family, const Problem& whole, bool is_path) override;

  /// The supplier weights that the last path left to a surprise. They are too many to be among the results.
  RouteMatrices inherited_;
  bool met_thin_trade_ = false;
};

}  // namespace dyntrade::sectors
