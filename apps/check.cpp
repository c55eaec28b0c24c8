#include <cstdio>
#include <set>

#include "base/format.hpp"
#include "registry.hpp"
#include "scenario_options.hpp"
#include "sweep/sweep_check.hpp"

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
    warn_of(cases.warnings());
    return check_cases(cases, [&](const Settings& settings) { check(settings); }) + '\n';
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
