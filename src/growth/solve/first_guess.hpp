#pragma once

#include <vector>

#include "dynamics/model/paths.hpp"
#include "dynamics/solve/problem.hpp"
#include "growth/solve/layout.hpp"

namespace dyntrade {

/// The steady state that has the economy's guesses of GDP and home shares, from the closed form in π_ii.
UnknownsAt guess_initial_steady_state(const Economy& economy, const Rules& rules, std::span<const double> gdp_shares);

/// The same one-year equilibrium in every year, with no assets.
UnknownsAt stay_at(const Paths& year, const Rules& rules);

/// A path from the problem's opening capital towards `destination`, a balanced steady state. See
/// ProblemFamily::on_impact.
UnknownsAt guess_path(const Problem& problem, const Paths& initial, const Paths& destination,
                      const Paths* on_impact = nullptr);

/// An earlier result as [year, country × unknown], its last year repeated where it is the shorter.
Table unknowns_of(const Paths& earlier, const Problem& problem);

}  // namespace dyntrade
