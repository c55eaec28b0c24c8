#pragma once

#include <vector>

#include "command.hpp"
#include "dynamics/run/lone_run.hpp"

namespace dyntrade::cli {

/// SCENARIO, --data and --set, followed by a command's own options.
std::vector<Option> scenario_options(const std::vector<Option>& own = {});

/// Collective. The file given as `positional`, or else the default scenario; then each --set, then --data.
Settings load_settings(const Arguments& arguments, const Communicator& ranks,
                       const std::string& positional = "SCENARIO");

/// Prints the shocks in words to standard error, from rank 0.
void tell_shocks(const Scenario& scenario, const Communicator& ranks);

}  // namespace dyntrade::cli
