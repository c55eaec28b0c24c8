#pragma once

#include <filesystem>
#include <optional>

#include "models/models.hpp"
#include "restart/schedule.hpp"
#include "settings/settings.hpp"
#include "sweep/collect.hpp"
#include "sweep/sweep_cases.hpp"

namespace dyntrade {

struct SweepOptions {
  std::filesystem::path out;
  int ranks_per_case = 1;
  Shard shard;
  bool store_paths = false;
  bool retry_failed = false;
  CheckpointTimes times;
  std::optional<std::filesystem::path> first_guess;
  /// These two are for a program that embeds the sweep. The first takes rank 0's warnings in place of standard error.
  /// The second is asked often, on the first rank of each group; where it returns false, the sweep saves and stops.
  std::function<void(const std::string&)> warn;
  KeepGoing keep_going;
};

/// Collective. Runs the cases of the sweep file that `out` lacks and, unless it runs one shard of several, writes the
/// tables. Progress goes to standard error, and the summary to rank 0. Throws Interrupted once it has saved and
/// stopped early; call note_stop_signals() first if a signal should do that.
std::optional<SweepSummary> run_sweep(const Communicator& ranks, Settings file, const Models& models,
                                      const SweepOptions& options);

}  // namespace dyntrade
