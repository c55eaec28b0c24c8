#pragma once

// Where a country, or a group of them, hardly trades with the rest, its wage hardly moves any equation: the Jacobian
// is all but singular, and small errors do not show that the wage is right. docs/solver.md describes the remedy.

#include "growth/solve/stacked_system.hpp"
#include "newton/attempt.hpp"

namespace dyntrade {

/// Collective. Whether, at the point last evaluated and in any year, some countries buy next to nothing from the rest
/// of their bloc, and the system leaves their wages to be set by that trade.
bool trade_is_thin(StackedSystem& system);

/// Collective. Alternates two steps until both agree: Newton's method with each country's GDP drawn to a target, and
/// new targets that balance exports against imports, however small both are.
AttemptResult solve_with_thin_trade(StackedSystem& system, Buffer& x, const AttemptOptions& options);

}  // namespace dyntrade
