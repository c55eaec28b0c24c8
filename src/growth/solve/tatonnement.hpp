#pragma once

#include "growth/solve/stacked_system.hpp"
#include "newton/attempt.hpp"

namespace dyntrade {

/// Collective over a grid that does not split the years: the paper's derivative-free algorithms, from `x`, which the
/// system holds afterwards. They have terminal conditions of their own, and meet every other equation of the system.
AttemptResult tatonnement(StackedSystem& system, Buffer& x, const AttemptOptions& options);

}  // namespace dyntrade
