#pragma once

#include "dynamics/model/welfare.hpp"
#include "dynamics/solve/steady_states.hpp"

namespace dyntrade {

/// Collective. What `shocks` lead to from the experiment's initial position: one path from year 1, and another
/// from each surprise. The path's years are spread over the solver's ranks; the rest is on every rank.
Outcome solve_outcome(Solver& solver, SteadyStates& steady_states, const Economy& economy, const Experiment& experiment,
                      const std::vector<Shock>& shocks, const Paths* first_guess);

}  // namespace dyntrade
