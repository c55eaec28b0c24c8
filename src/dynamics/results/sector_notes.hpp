#pragma once

#include <string>

#include "dynamics/solve/solution.hpp"

/// What the printed results add for an economy with sectors. Both give nothing for the one-sector model.
namespace dyntrade {

/// A table of the sectors that grow and shrink most, in the countries that the shocks name.
std::string sector_changes(const Solution& solution);

/// Names the countries whose gain is mostly a change in the real value of their lasting transfer.
std::string note_on_transfers(const Solution& solution);

}  // namespace dyntrade
