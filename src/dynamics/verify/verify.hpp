#pragma once

#include <string>
#include <vector>

#include "dynamics/results/results_file.hpp"
#include "models/verification.hpp"

namespace dyntrade {

/// The largest error in each condition that applies to the stored model. This folder restates the model as the paper
/// writes it and calls none of the solver's equations, so that one mistake cannot be in both.
std::vector<ConditionError> equilibrium_errors(const StoredResults& results);

/// The error that a solve with this residual can leave in the restated conditions.
double default_error_limit(const SolveStatistics& statistics);

}  // namespace dyntrade
