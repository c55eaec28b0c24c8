#pragma once

// A country's price level is set by the balance of its trade. Where a country, or a group of them, hardly trades with
// the rest, that balance is lost among the errors in the other equations. docs/sectors.md describes the remedy.

#include "newton/attempt.hpp"
#include "sectors/solve/sector_system.hpp"

namespace dyntrade::sectors {

/// Collective. Newton's method, with that remedy where trade turns out to be thin. `met_thin_trade` remembers the need
/// from one problem to the next. Either way, a solution meets the tolerance in the model's own equations.
AttemptResult solve_minding_thin_trade(SectorSystem& system, Buffer& x, const AttemptOptions& options,
                                       bool& met_thin_trade);

}  // namespace dyntrade::sectors
