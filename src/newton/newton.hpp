#pragma once

#include <map>
#include <memory>

#include "newton/attempt.hpp"
#include "newton/system.hpp"

namespace dyntrade {

class PetscNewton;

/// Keeps PETSc's solvers of small systems between solves, since setting one up takes as long as solving a steady state.
class NewtonSolvers {
 public:
  NewtonSolvers();
  ~NewtonSolvers();

  /// Collective. See `newton`.
  AttemptResult solve(NonlinearSystem& system, Buffer& x, const AttemptOptions& options);

 private:
  /// By AttemptOptions::prefix.
  std::map<std::string, std::unique_ptr<PetscNewton>> kept_;
};

/// Collective. Inexact Newton with flexible GMRES and backtracking, as one PETSc SNES solve from `x`. Afterwards the
/// system has been evaluated at `x`. Throws InputError where the user's PETSc options cannot work.
AttemptResult newton(NonlinearSystem& system, Buffer& x, const AttemptOptions& options);

}  // namespace dyntrade
