#pragma once

#include "dynamics/solve/solver.hpp"
#include "sectors/solve/sector_system.hpp"

namespace dyntrade::sectors {

/// This rank's levels at `x`, which is the point that the system last evaluated. Not collective.
OwnLevels levels_at(const SectorSystem& system, const double* x);

}  // namespace dyntrade::sectors
