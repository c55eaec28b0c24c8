#include <fmt/core.h>

#include "io/memory.hpp"
#include "model/calibration.hpp"
#include "scenario_options.hpp"
#include "solve/solve.hpp"
#include "study/cycles/registry.hpp"

namespace dyntrade::cli {
namespace {

ExitCode run(const Arguments& arguments, const Communicator& ranks) {
  if (const Settings settings = load_settings(arguments, ranks); cycles::is_cycles_scenario(settings)) {
    ranks.on_root([&] {
      fmt::print("# The scenario is valid for `dyntrade cycles`. Here it is in full, with every default.\n\n{}",
                 cycles::prepare(settings).settings.to_toml());
    });
    return ExitCode::done;
  }
  const Scenario scenario = load_scenario(arguments, ranks);
  const Experiment& experiment = scenario.experiment;
  ranks.on_root([&] {
    const Economy economy = calibrate(*scenario.data, experiment.parameters);
    for (const std::string& warning : check_experiment(economy, experiment)) warn(ranks, warning);
    fmt::print("# The scenario is valid. Here it is in full, with every default.\n# Data in {}: {}.\n",
               scenario.data_folder.string(), count_summary(*scenario.data));
    fmt::print("# A solve on {} rank{} needs about {} on the largest.\n", ranks.size(), ranks.size() == 1 ? "" : "s",
               format_bytes(solve_memory_estimate(economy.countries(), experiment, ranks.size())));
    if (experiment.shocks.empty()) fmt::print("# It has no shock, so every gain will be 0.\n");
    fmt::print("\n{}", scenario.resolved.to_toml());
  });
  return ExitCode::done;
}

const Command command("check", "Read and validate a scenario and its data; solve nothing", scenario_options(), run);

}  // namespace
}  // namespace dyntrade::cli
