#include <cstdio>
#include <random>
#include <set>

#include <fmt/core.h>

#include "base/faults.hpp"
#include "registry.hpp"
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
    const CheckedScenario checked = models_.chosen(settings).check(ranks_, settings, {});
    if (!checked.data.empty()) tell("data " + checked.data);
    warn_of(checked.warnings);
    std::string comments;
    for (const std::vector<std::string>& lines : {checked.remarks, checked.shocks}) {
      for (const std::string& line : lines) comments += "# " + line + '\n';
    }
    return comments + '\n' + checked.resolved.to_toml();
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
  Models models_ = all_models();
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
