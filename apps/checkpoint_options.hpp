#pragma once

#include <vector>

#include "command.hpp"
#include "restart/schedule.hpp"

namespace dyntrade::cli {

/// A command's own options, followed by those that `solve` and `sweep` share.
inline std::vector<Option> with_checkpoint_options(std::vector<Option> options) {
  options.insert(options.end(),
                 {{"--checkpoint-every", "TIME", "How often to save, such as 30s or 10m (default: 60s)"},
                  {"--wall-time", "TIME", "Save and exit 75 before this much time has passed, such as 2h or 01:30:00"},
                  {"--stop-file", "FILE", "Save and exit 75 once this file exists"},
                  {"--first-guess", "RESULTS.h5", "Start from the path of an earlier solve of the same countries"}});
  return options;
}

inline CheckpointTimes checkpoint_times(const Arguments& arguments) {
  CheckpointTimes times;
  if (const auto text = arguments.get("--checkpoint-every"))
    times.interval = parse_duration(*text, "--checkpoint-every");
  if (const auto text = arguments.get("--wall-time")) times.wall_time = parse_duration(*text, "--wall-time");
  times.stop_file = arguments.get("--stop-file").value_or("");
  return times;
}

}  // namespace dyntrade::cli
