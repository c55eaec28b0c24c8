#pragma once

#include <string>

#include "dynamics/solve/solution.hpp"

namespace dyntrade::sectors {

/// For the countries that the shocks name, tables of the sectors that grow and shrink most and, under the labour
/// friction, of those whose workers fare best and worst.
std::string sector_changes(const Solution& solution);

}  // namespace dyntrade::sectors
