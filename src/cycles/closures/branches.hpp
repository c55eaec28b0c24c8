#pragma once

#include "cycles/report/report.hpp"

/// The paper's Figures 2 and 3: every steady state with balanced trade, as one parameter moves.
namespace dyntrade::cycles::closures {

/// Not published: chosen afterwards, from 0.999, 0.9999 and 0.99999, as the weight that fits model IV's thresholds.
inline constexpr double inferred_alpha_i = 0.9999;

/// Adds the tables "figure2", over the elasticity in models I to V, and "figure3", over distribution costs in model IV,
/// both with the inferred weight in that model. The comparison "branches" holds what the paper's text says of them.
void add_branches(Report& report);

}  // namespace dyntrade::cycles::closures
