#pragma once

#include "growth/solve/attempt.hpp"
#include "growth/solve/stacked_system.hpp"

namespace dyntrade {

/// Collective over the grid: one PETSc SNES solve from `x`, which the system holds afterwards.
AttemptResult newton(StackedSystem& system, Buffer& x, const AttemptOptions& options);

}  // namespace dyntrade
