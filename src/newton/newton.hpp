#pragma once

#include "newton/attempt.hpp"
#include "newton/system.hpp"

namespace dyntrade {

/// Collective. Inexact Newton with flexible GMRES and backtracking, as one PETSc SNES solve from `x`. Afterwards the
/// system has been evaluated at `x`. Throws InputError where the user's PETSc options cannot work.
AttemptResult newton(NonlinearSystem& system, Buffer& x, const AttemptOptions& options);

}  // namespace dyntrade
