#pragma once

#include <string>

#include "dynamics/solve/solution.hpp"

namespace dyntrade {

/// The table that `solve` prints, with the notes under it. Call it on rank 0, which holds the paths.
std::string welfare_table(const Solution& solution);

}  // namespace dyntrade
