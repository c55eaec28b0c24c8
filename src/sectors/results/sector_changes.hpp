#pragma once

#include <string>

#include "dynamics/solve/solution.hpp"

namespace dyntrade::sectors {

/// A table of the sectors that grow and shrink most, in the countries that the shocks name.
std::string sector_changes(const Solution& solution);

}  // namespace dyntrade::sectors
