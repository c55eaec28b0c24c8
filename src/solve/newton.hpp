#pragma once

#include <functional>

#include "solve/stacked_system.hpp"

namespace dyntrade {

struct NewtonOptions {
  double tolerance = 1e-10;
  int max_steps = 25;
  /// Put before PETSc's option names, so that `-snes_monitor` shows the path and not the steady states.
  const char* prefix = nullptr;
  /// Called on every rank after each step that has not converged. What it throws ends the solve.
  std::function<void(int step, double residual, const double* x)> after_step;
};

struct NewtonResult {
  bool converged = false;
  /// The largest error in any equation; infinite where one is not a number.
  double residual = 0;
  int steps = 0;
  int krylov_iterations = 0;
  /// Where the solve failed, from StackedSystem::describe_worst.
  std::string worst;
};

/// Collective over the grid: one PETSc SNES solve from `x`, which the system holds afterwards.
NewtonResult newton(StackedSystem& system, Buffer& x, const NewtonOptions& options);

}  // namespace dyntrade
