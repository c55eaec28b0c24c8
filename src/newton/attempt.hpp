#pragma once

#include <functional>
#include <string>

namespace dyntrade {

class NewtonSolvers;

/// For one try at a system of equations, by any method.
struct AttemptOptions {
  double tolerance = 1e-10;
  int max_newton_steps = 25;
  /// Put before PETSc's option names, so that `-snes_monitor` shows the path and not the steady states.
  const char* prefix = nullptr;
  /// Called on every rank now and then, while the solve has not converged. What it throws ends the solve.
  std::function<void(long step, double residual, const double* x)> after_step;
  /// Optional: where a solver that is set up already may be found, and this one is left.
  NewtonSolvers* solvers = nullptr;
};

struct AttemptResult {
  bool converged = false;
  /// The largest error in any equation; infinite where one is not a number.
  double residual = 0;
  int newton_steps = 0;
  int krylov_iterations = 0;
  long tatonnement_iterations = 0;
  /// Where the solve failed, from NonlinearSystem::describe_worst.
  std::string worst;

  void add_counts(const AttemptResult& other) {
    newton_steps += other.newton_steps;
    krylov_iterations += other.krylov_iterations;
    tatonnement_iterations += other.tatonnement_iterations;
  }
};

}  // namespace dyntrade
