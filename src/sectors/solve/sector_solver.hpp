#pragma once

#include "dynamics/solve/solver.hpp"
#include "parallel/memory.hpp"

namespace dyntrade::sectors {

/// Lays each problem of the model with sectors out on the grid, for Newton's method.
class SectorSolver : public Solver {
 public:
  SectorSolver(const Communicator& ranks, const SectorEconomy& economy, const SolverOptions& options,
               GridShape path_grid, const SolveHooks& hooks);

 private:
  OwnLevels solve_on(const RankGrid& grid, const ProblemFamily& family, const Problem& whole, bool is_path) override;
};

/// The grid of at most `ranks` that should be fastest.
GridShape best_grid(int countries, int sectors, int years, int ranks);

/// An estimate of the bytes that a solve needs, the data and the results included.
MemoryNeed memory_estimate(int countries, int sectors, const Experiment& experiment, int ranks);

}  // namespace dyntrade::sectors
