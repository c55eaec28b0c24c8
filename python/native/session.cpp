#include "session.hpp"

#include <algorithm>
#include <fstream>

#include "base/error.hpp"
#include "dynamics/scenario/scenario_keys.hpp"
#include "files/table_file.hpp"
#include "registry.hpp"
#include "sweep/sweep_check.hpp"

namespace dyntrade::python {
namespace {

Settings settings_of(const Request& request, const Communicator& ranks) {
  Settings settings = request.file           ? Settings::read(ranks, *request.file)
                      : request.from_default ? default_scenario()
                                             : Settings();
  for (const Setting& setting : request.settings) settings.set(setting.key, setting.value, setting.origin);
  return settings;
}

/// A text that changes whenever one of the files does. Times of change would be too coarse on some file systems.
std::string fingerprint(const std::vector<InputFile>& files) {
  std::string print;
  std::string block(1 << 16, '\0');
  for (const InputFile& file : files) {
    std::error_code absent;
    print += '\n' + std::filesystem::absolute(file.path, absent).string();
    const std::filesystem::path on_disk = containing_file(file.path);
    if (!std::filesystem::is_regular_file(on_disk, absent)) continue;
    std::ifstream stream(on_disk, std::ios::binary);
    while (stream.read(block.data(), std::ssize(block)).gcount() > 0) {
      const std::string_view bytes(block.data(), stream.gcount());
      print += ' ' + std::to_string(std::hash<std::string_view>()(bytes));
    }
  }
  return print;
}

/// The models keep the data that they have read, which makes a repeated call quick. But a user may edit a file between
/// two calls, so they are kept only while the files stay the same. Ranks that solve together must all hold the same
/// data, which is simplest if none holds any.
const Models& models_for(const Settings& settings, const Communicator& ranks) {
  static Models models = all_models();
  static std::optional<std::string> files_read;
  std::optional<std::string> files_now;
  if (ranks.size() == 1) files_now = fingerprint(models.input_files(settings));
  if (!files_now || files_now != files_read) models = all_models();
  files_read = files_now;
  return models;
}

}  // namespace

Communicator Request::ranks() const {
  return communicator ? Communicator(MPI_Comm_f2c(*communicator)) : Communicator::self();
}

CaseOutput solve_request(const Request& request, const std::string& command, const KeepGoing& keep_going) {
  const Communicator ranks = request.ranks();
  const Settings settings = settings_of(request, ranks);
  return models_for(settings, ranks)
      .chosen_for(command, settings)
      .solve(ranks, settings, {.store_paths = command == "solve", .keep_going = keep_going, .keep_results = true});
}

CheckedScenario check_request(const Request& request, const KeepGoing& keep_going) {
  const Communicator ranks = request.ranks();
  const Settings settings = settings_of(request, ranks);
  const Models models = all_models();
  if (settings.children("sweep").empty()) return models.chosen(settings).check(ranks, settings, {});

  const SweepCases cases(ranks, settings);
  CheckedScenario all{.warnings = cases.warnings(), .resolved = settings};
  const std::string verdict = check_cases(cases, [&](const Settings& one) {
    if (ranks.max(keep_going() ? 0 : 1) > 0) throw Interrupted("the check was interrupted");
    const CheckedScenario checked = models.chosen(one).check(ranks, one, {});
    if (all.remarks.empty()) all = {checked.data, checked.shocks, checked.remarks, all.warnings, settings};
    for (const std::string& warning : checked.warnings) {
      if (std::ranges::count(all.warnings, warning) == 0) all.warnings.push_back(warning);
    }
  });
  all.remarks.push_back(verdict);
  return all;
}

std::vector<std::string> sweep_request(const Request& request, SweepOptions options) {
  const Communicator ranks = request.ranks();
  std::vector<std::string> warnings;
  options.warn = [&](const std::string& warning) { warnings.push_back(warning); };
  const std::optional<SweepSummary> summary = run_sweep(ranks, settings_of(request, ranks), all_models(), options);
  if (!summary) return warnings;
  for (const std::string& warning : summary->warnings()) warnings.push_back(warning);
  if (!summary->all_converged()) warnings.push_back(summary->text());
  return warnings;
}

}  // namespace dyntrade::python
