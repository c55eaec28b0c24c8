#pragma once

#include <string>

#include "dynamics/solve/solution.hpp"

namespace dyntrade {

/// Names the countries whose gain is mostly a change in the real value of their lasting transfer, if there are any.
std::string note_on_transfers(const Solution& solution);

}  // namespace dyntrade
