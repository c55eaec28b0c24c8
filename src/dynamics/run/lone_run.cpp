#include "dynamics/run/lone_run.hpp"

#include <chrono>
#include <cstdio>

#include "base/error.hpp"
#include "base/format.hpp"
#include "dynamics/results/results_folder.hpp"
#include "dynamics/results/welfare_table.hpp"
#include "dynamics/run/solve_checkpoint.hpp"
#include "files/folder_owner.hpp"
#include "files/pipes.hpp"
#include "parallel/flush_output.hpp"
#include "parallel/signals.hpp"
#include "parallel/warn.hpp"

namespace dyntrade {
namespace {

/// A line every two seconds, so a quick solve prints none and a long one does not flood its log.
std::function<void(const SolveProgress&)> progress_printer() {
  using Clock = std::chrono::steady_clock;
  return [start = Clock::now(), last = Clock::now()](const SolveProgress& now) mutable {
    if (Clock::now() - last < std::chrono::seconds(2)) return;
    last = Clock::now();
    fmt::print(stderr, "[{:.0f} s] {}{}: step {}, residual {:.1e}\n",
               std::chrono::duration<double>(last - start).count(), now.stage,
               now.share < 1
                   ? fmt::format(" at {:.3g}% of {}", 100 * now.share, now.on_detour ? "a detour" : "the shock")
                   : "",
               now.step, now.residual);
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

}  // namespace

Scenario load_scenario(const Settings& settings, const Communicator& ranks, DataCache::Rows rows) {
  DataCache cache(rows);
  Scenario scenario = resolve_scenario(ranks, settings, cache);
  if (ranks.is_root()) fmt::print(stderr, "data {}\n", scenario.data_summary);
  for (const std::string& warning : scenario.warnings) warn(ranks, warning);
  return scenario;
}

void run_alone(const Communicator& ranks, Settings settings, const RunOptions& options) {
  const std::filesystem::path& folder = options.folder;
  const GridShape grid = options.grid;
  const KeptPipes pipes;
  ranks.on_root([&] { check_folder_for("solve", folder); });
  keep_checkpoints_defaults(ranks, folder, settings);
  const Scenario scenario = load_scenario(settings, ranks, DataCache::Rows::own);

  note_stop_signals();
  const SolveHooks hooks{.progress = progress_printer()};
  Solution solution;
  try {
    solution = solve_with_checkpoints(ranks, scenario, hooks, options);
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
  write_results(folder, solution, scenario.resolved.to_toml(), scenario.output.flow_years);
  const std::string table = welfare_table(solution);
  ranks.on_root([&] {
    discard_checkpoint(folder);
    std::fputs(table.c_str(), stdout);
    flush_output();
    print_closing_line(solution, folder);
  });
}

}  // namespace dyntrade
