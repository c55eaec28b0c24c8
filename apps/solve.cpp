#include "growth/solve/solve.hpp"

#include <charconv>
#include <chrono>
#include <cstdio>

#include <fmt/core.h>

#include "base/faults.hpp"
#include "checkpoint_options.hpp"
#include "files/folder_owner.hpp"
#include "growth/results/results_folder.hpp"
#include "growth/results/welfare_table.hpp"
#include "growth/scenario/solve_checkpoint.hpp"
#include "parallel/signals.hpp"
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

/// A line every two seconds, so a quick solve prints none and a long one does not flood its log.
std::function<void(const SolveProgress&)> progress_printer() {
  using Clock = std::chrono::steady_clock;
  return [start = Clock::now(), last = Clock::now()](const SolveProgress& now) mutable {
    if (Clock::now() - last < std::chrono::seconds(2)) return;
    last = Clock::now();
    fmt::print(stderr, "[{:.0f} s] {}{}: step {}, residual {:.1e}\n",
               std::chrono::duration<double>(last - start).count(), now.stage,
               now.share < 1 ? fmt::format(" at {:.3g}% of the shock", 100 * now.share) : "", now.step, now.residual);
  };
}

/// The failure is what the user must hear of, so trouble in recording it only adds to the message.
[[noreturn]] void report_failure(const Communicator& ranks, const std::filesystem::path& folder, std::string message) {
  ranks.on_root([&] {
    discard_checkpoint(folder);
    try {
      const std::filesystem::path previous = record_failure(folder, message);
      if (!previous.empty())
        message += fmt::format("\nThe results of the earlier run are now in {}.", previous.string());
    } catch (const SystemError& fault) {
      message += fmt::format("\nAny results in {} are from an earlier run ({}).", folder.string(), fault.what());
    }
  });
  throw NoSolution(message);
}

std::string counted(long count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void print_closing_line(const Solution& solution, const std::filesystem::path& folder) {
  const SolveStatistics& statistics = solution.statistics;
  const std::string work = solution.experiment.solver.method == Method::newton
                               ? counted(statistics.newton_steps, "Newton step") + " and " +
                                     counted(statistics.krylov_iterations, "Krylov iteration")
                               : counted(statistics.tatonnement_iterations, "iteration") + " of tatonnement";
  // The table may have scrolled the warnings away.
  const long warnings = std::ssize(solution.warnings);
  fmt::print(stderr, "Converged to {:.1e} in {} ({:.3f} s on {}){}. The results are in {}\n", statistics.residual, work,
             statistics.solve_seconds, counted(statistics.ranks, "rank"),
             warnings == 0 ? "" : ", with " + counted(warnings, "warning") + " above", (folder / "").string());
}

ExitCode run_solve(const Arguments& arguments, const Communicator& ranks) {
  const GridShape grid = chosen_grid(arguments);
  const std::filesystem::path folder = arguments.get("--out").value_or("results");
  const CheckpointOptions checkpoints{folder, checkpoint_times(arguments), arguments.get("--first-guess")};
  ranks.on_root([&] { check_folder_for("solve", folder); });
  Settings settings = load_settings(arguments, ranks);
  keep_checkpoints_defaults(ranks, folder, settings);
  const Scenario scenario = load_scenario(settings, ranks);

  note_stop_signals();
  const SolveHooks hooks{.progress = progress_printer()};
  Solution solution;
  try {
    solution = solve_with_checkpoints(ranks, scenario, grid, hooks, checkpoints);
  } catch (const NoSolution& failure) {
    report_failure(ranks, folder, failure.what());
  }
  if (const GridShape used = solution.statistics.grid; grid.countries > used.countries || grid.years > used.years) {
    solution.warnings.push_back(fmt::format("--grid {}x{} was not used in full: this solve can be split only {}x{}",
                                            grid.countries, grid.years, used.countries, used.years));
  }
  for (const std::string& warning : solution.warnings) warn(ranks, warning);
  solution.warnings.insert(solution.warnings.begin(), scenario.warnings.begin(), scenario.warnings.end());

  // The files come first, because a reader that stops early, as `head` does, ends the program.
  ranks.on_root([&] {
    write_results(folder, solution, scenario.resolved.to_toml(), scenario.output.flow_years);
    discard_checkpoint(folder);
    std::fputs(welfare_table(solution).c_str(), stdout);
    std::fflush(stdout);
    print_closing_line(solution, folder);
  });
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
