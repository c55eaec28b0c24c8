#pragma once

#include "dynamics/scenario/scenario.hpp"
#include "dynamics/solve/solution.hpp"
#include "models/case_output.hpp"

namespace dyntrade {

/// The table `welfare`, with a row for each country.
TableLayout welfare_layout();

/// A solution as that table and, with `store_paths`, as named arrays.
CaseOutput case_output(const Scenario& scenario, const Solution& solution, bool store_paths);

}  // namespace dyntrade
