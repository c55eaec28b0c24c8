#include "sweep/sweep.hpp"

#include <charconv>
#include <cstdio>

#include "base/faults.hpp"
#include "base/format.hpp"
#include "checkpoint_options.hpp"
#include "parallel/flush_output.hpp"
#include "parallel/signals.hpp"
#include "registry.hpp"
#include "scenario_options.hpp"

namespace dyntrade::cli {
namespace {

int ranks_per_case(const Arguments& arguments) {
  const std::string text = arguments.get("--ranks-per-case").value_or("1");
  const char* end = text.data() + text.size();
  int ranks = 0;
  if (std::from_chars(text.data(), end, ranks).ptr == end && ranks >= 1) return ranks;
  throw InputError(fmt::format("--ranks-per-case is {}: give a whole number of at least 1", in_quotes(text)));
}

/// Collective. Prints the summary that rank 0 holds, then `closing`.
ExitCode report(const Communicator& ranks, const std::optional<SweepSummary>& summary, const std::string& closing) {
  int all_converged = 0;
  ranks.on_root([&] {
    for (const std::string& warning : summary->warnings()) warn(ranks, warning);
    fmt::print("{}", summary->text());
    flush_output();
    fmt::print(stderr, "{}\n", closing);
    all_converged = summary->all_converged() ? 1 : 0;
  });
  ranks.broadcast(all_converged);
  return all_converged == 1 ? ExitCode::done : ExitCode::no_solution;
}

std::string tables_are_in(const std::filesystem::path& folder) { return "The tables are in " + (folder / "").string(); }

ExitCode run_sweep_command(const Arguments& arguments, const Communicator& ranks) {
  note_stop_signals();
  const SweepOptions options{.out = *arguments.get("--out"),
                             .ranks_per_case = ranks_per_case(arguments),
                             .shard = Shard::parse(arguments.get("--shard").value_or("0/1")),
                             .store_paths = arguments.has("--store-paths"),
                             .retry_failed = arguments.has("--retry-failed"),
                             .times = checkpoint_times(arguments),
                             .first_guess = arguments.get("--first-guess")};
  const Settings settings = load_settings(arguments, ranks, "SWEEP");
  const auto summary = run_sweep(ranks, settings, all_models(), options);
  return report(ranks, summary,
                options.shard.count == 1
                    ? tables_are_in(options.out)
                    : fmt::format("Once every shard has run, merge them: dyntrade collect '{}'", options.out.string()));
}

ExitCode run_collect_command(const Arguments& arguments, const Communicator& ranks) {
  const std::filesystem::path folder = *arguments.get("DIR");
  std::optional<SweepSummary> summary;
  ranks.on_root([&] { summary = collect(SweepFolder::open(folder)); });
  return report(ranks, summary, tables_are_in(folder));
}

std::vector<Option> sweep_options() {
  std::vector<Option> options = scenario_options(with_checkpoint_options(
      {{"--out", "DIR", "The folder for the checkpoint and the tables", Arity::required},
       {"--ranks-per-case", "N", "How many ranks solve a case together (default: 1)"},
       {"--shard", "K/N", "Run only every N-th case, starting with case K; both count from 0"},
       {"--store-paths", "", "Keep every case's year-by-year paths in sweep.h5", Arity::flag},
       {"--retry-failed", "", "Run the cases recorded as failed or invalid again", Arity::flag}}));
  options[0] = {"SWEEP", "FILE.toml", "A scenario with a [sweep] table of the keys to vary", Arity::required};
  return options;
}

const Command sweep_command("sweep", "Solve a scenario for many values of its keys, saving as it goes", sweep_options(),
                            run_sweep_command);

const Command collect_command("collect", "Merge a sweep's shards into its tables, and list missing and failed cases",
                              {{"DIR", "", "The folder that the sweep had as --out", Arity::required}},
                              run_collect_command);

}  // namespace
}  // namespace dyntrade::cli
