#pragma once

#include <vector>

#include "dynamics/model/experiment.hpp"

namespace dyntrade::benchmark {

struct StaticSolution {
  /// Negative where the iteration diverged.
  int wage_updates = -1;
  /// By country, the change in real income in per cent.
  std::vector<double> gain;
};

/// The baseline: the static equilibrium of an economy with sectors, by the method that the field uses. Given wages, it
/// iterates on prices and then on spending, and moves each wage by `damping` times the excess demand for its labour.
/// The inner loops start from their last solution and stop as early as the outer error allows.
StaticSolution solve_by_damped_iteration(const Economy& economy, const std::vector<Shock>& shocks, double damping,
                                         double tolerance);

}  // namespace dyntrade::benchmark
