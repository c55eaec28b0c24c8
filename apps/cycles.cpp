#include "base/format.hpp"
#include "registry.hpp"
#include "scenario_options.hpp"

namespace dyntrade::cli {
namespace {

ExitCode run_cycles(const Arguments& arguments, const Communicator& ranks) {
  Settings settings = load_settings(arguments, ranks);
  const Models models = all_models();
  if (!arguments.has("--keys")) {
    const RunOptions options{.folder = arguments.get("--out").value_or("results/cycles")};
    models.chosen_for("cycles", settings).solve_to_folder(ranks, settings, options);
    return ExitCode::done;
  }
  settings.erase("sweep");
  std::vector<Key> keys = models.chosen_for("cycles", settings).keys().all();
  keys.front() = models.naming_key();
  if (ranks.is_root()) fmt::print("{}", Keys(keys).markdown_table());
  return ExitCode::done;
}

const Command cycles_command("cycles", "Solve a business-cycle model: comovement, closures or customer-capital",
                             {{"SCENARIO", "", "A scenario file, such as those in inputs/cycles", Arity::required},
                              {"--set", "KEY=VALUE", "Override a key of the scenario", Arity::repeated},
                              {"--data", "DIR|NAME", "A data folder or a built-in name, in place of economy.data"},
                              {"--out", "DIR", "Where the results go (default: results/cycles)"},
                              {"--keys", "", "List the keys of the scenario's model and stop", Arity::flag}},
                             run_cycles);

}  // namespace
}  // namespace dyntrade::cli
