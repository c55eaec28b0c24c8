#include <cstdio>
#include <random>
#include <set>

#include <fmt/core.h>

#include "cycles/report/cycles_model.hpp"
#include "dynamics/scenario/shock_sentences.hpp"
#include "growth/model/calibration.hpp"
#include "growth/solve/solve.hpp"
#include "parallel/memory.hpp"
#include "scenario_options.hpp"
#include "sweep/sweep_cases.hpp"

namespace dyntrade::cli {
namespace {

/// Collective. Throws whatever InputError a run would, and shows each message once however many cases share it.
class Checker {
 public:
  explicit Checker(const Communicator& ranks) : ranks_(ranks) {}

  /// Returns the scenario in full, on rank 0.
  std::string check(const Settings& settings) {
    std::string text;
    if (cycles::is_cycles_scenario(settings)) {
      ranks_.on_root(
          [&] { text = "# Run it with `dyntrade cycles`.\n\n" + cycles::prepare(settings).settings.to_toml(); });
      return text;
    }
    const Scenario scenario = resolve_scenario(ranks_, settings, cache_);
    const Experiment& experiment = scenario.experiment;
    tell("data " + scenario.data_summary);
    warn_of(scenario.warnings);
    ranks_.on_root([&] { warn_of(check_experiment(calibrate(*scenario.data, experiment.parameters), experiment)); });
    std::string shocks = experiment.shocks.empty() ? "# It has no shock, so every gain will be 0.\n" : "";
    for (const std::string& sentence : shock_sentences(experiment, scenario.data->iso))
      shocks += "# " + sentence + '\n';
    return fmt::format("# Data in {}: {}.\n# A solve on {} rank(s) needs about {} on the largest.\n{}\n{}",
                       scenario.data_folder.string(), count_summary(*scenario.data), ranks_.size(),
                       format_bytes(solve_memory_estimate(scenario.data->countries(), experiment, ranks_.size())),
                       shocks, scenario.resolved.to_toml());
  }

  /// Returns the verdict.
  std::string check(const SweepCases& cases) {
    constexpr std::int64_t most_checked = 1000;
    warn_of(cases.warnings());
    std::set<std::int64_t> numbers;
    std::mt19937_64 random;
    for (std::int64_t k = 0; k < std::min(cases.count(), most_checked); ++k) {
      numbers.insert(cases.count() <= most_checked ? k : static_cast<std::int64_t>(random() % cases.count()));
    }
    numbers.insert({0, cases.count() - 1});
    Faults faults;
    std::set<std::string> messages;
    for (const std::int64_t number : numbers) {
      try {
        check(cases.settings(number));
      } catch (const InputError& error) {
        if (messages.insert(error.what()).second) faults.add(fmt::format("case {}", number), error.what());
      }
    }
    faults.throw_if_any();
    if (cases.count() <= most_checked) return fmt::format("The sweep has {} cases, all valid.\n", cases.count());
    return fmt::format("The sweep has {} cases; a sample of {} is valid.\n", cases.count(), numbers.size());
  }

 private:
  void tell(const std::string& line) {
    if (ranks_.is_root() && told_.insert(line).second) fmt::print(stderr, "{}\n", line);
  }
  void warn_of(const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings) tell("warning: " + warning);
  }

  const Communicator& ranks_;
  DataCache cache_;
  std::set<std::string> told_;
};

ExitCode run_check(const Arguments& arguments, const Communicator& ranks) {
  const Settings settings = load_settings(arguments, ranks);
  Checker checker(ranks);
  const std::string text =
      settings.children("sweep").empty()
          ? "# The scenario is valid. Here it is in full, with every default.\n" + checker.check(settings)
          : checker.check(SweepCases(ranks, settings));
  if (ranks.is_root()) fmt::print("{}", text);
  return ExitCode::done;
}

const Command check_command("check", "Read and validate a scenario or a sweep, and its data; solve nothing",
                            scenario_options(), run_check);

}  // namespace
}  // namespace dyntrade::cli
