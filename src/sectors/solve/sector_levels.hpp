#pragma once

#include "dynamics/solve/reporting.hpp"
#include "sectors/solve/sector_system.hpp"

namespace dyntrade::sectors {

/// Collective over the grid. Gives rank 0 the levels at `x`, where the system was last evaluated.
Levels levels_at(const SectorSystem& system, const double* x);

}  // namespace dyntrade::sectors
