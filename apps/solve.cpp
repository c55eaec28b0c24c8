#include <charconv>

#include "base/faults.hpp"
#include "base/format.hpp"
#include "checkpoint_options.hpp"
#include "registry.hpp"
#include "scenario_options.hpp"

namespace dyntrade::cli {
namespace {

GridShape chosen_grid(const Arguments& arguments) {
  const std::optional<std::string> text = arguments.get("--grid");
  if (!text) return {};
  GridShape grid;
  const char* end = text->data() + text->size();
  const char* cross = std::from_chars(text->data(), end, grid.countries).ptr;
  const bool whole =
      cross != end && (*cross == 'x' || *cross == 'X') && std::from_chars(cross + 1, end, grid.years).ptr == end;
  if (!whole || grid.countries < 1 || grid.years < 1) {
    throw InputError(
        fmt::format("--grid is {}: give the ranks along countries and along years, such as 2x1", in_quotes(*text)));
  }
  return grid;
}

ExitCode run_solve(const Arguments& arguments, const Communicator& ranks) {
  const RunOptions options{arguments.get("--out").value_or("results"), chosen_grid(arguments),
                           checkpoint_times(arguments), arguments.get("--first-guess")};
  const Settings settings = load_settings(arguments, ranks);
  all_models().chosen_for("solve", settings).solve_to_folder(ranks, settings, options);
  return ExitCode::done;
}

const Command solve_command(
    "solve", "Solve a scenario's transition path, write the results and print the welfare table",
    scenario_options(with_checkpoint_options({{"--out", "DIR", "The folder for the results (default: results)"},
                                              {"--grid", "CxY",
                                               "Ranks along countries and along years (default: chosen for you)"}})),
    run_solve);

}  // namespace
}  // namespace dyntrade::cli
