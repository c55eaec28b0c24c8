#pragma once

#include <filesystem>
#include <optional>

#include "dynamics/scenario/scenario.hpp"
#include "dynamics/solve/solve.hpp"
#include "models/model.hpp"

namespace dyntrade {

/// Collective. Where an earlier release wrote the folder's checkpoint, gives `settings` the defaults of that release.
void keep_checkpoints_defaults(const Communicator& ranks, const std::filesystem::path& folder, Settings& settings);

/// Collective. Solves as `solve_spread` does, going on from checkpoint.h5 in the folder if it is there and saving to it
/// as the options say. Throws Interrupted once it has saved and stopped early; call note_stop_signals() first if a
/// signal should do that. Of `hooks`, only `progress` is used.
Solution solve_with_checkpoints(const Communicator& ranks, const Scenario& scenario, SolveHooks hooks,
                                const RunOptions& options);

/// Not collective. Call it once the results, or the failure, are safely written.
void discard_checkpoint(const std::filesystem::path& folder);

}  // namespace dyntrade
