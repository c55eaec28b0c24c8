#pragma once

#include "dynamics/scenario/scenario.hpp"
#include "dynamics/solve/solution.hpp"
#include "models/case_output.hpp"

namespace dyntrade {

/// The table `welfare`, with a row for each country.
TableLayout welfare_layout();

/// A solution as that table and, with `store_paths`, as named arrays.
CaseOutput case_output(const Scenario& scenario, const Solution& solution, bool store_paths);

/// Not collective. For a case that will have no results file to derive them from: the measures of every country and
/// group, as [year × place, measure]. The solution is whole on this rank.
void add_measures(CaseOutput& output, const Solution& solution);

}  // namespace dyntrade
