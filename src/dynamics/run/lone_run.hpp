#pragma once

#include "dynamics/scenario/scenario.hpp"
#include "models/model.hpp"

namespace dyntrade {

/// Collective. Resolves the settings, and prints the data's counts and any warnings to standard error.
Scenario load_scenario(const Settings& settings, const Communicator& ranks,
                       DataCache::Rows rows = DataCache::Rows::all);

/// Collective. What `dyntrade solve` does: solves with checkpoints, writes the result files and prints the table.
void run_alone(const Communicator& ranks, Settings settings, const RunOptions& options);

}  // namespace dyntrade
