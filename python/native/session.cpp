#include "session.hpp"

#include <algorithm>
#include <array>
#include <fstream>

#include "base/error.hpp"
#include "base/format.hpp"
#include "dynamics/scenario/scenario_keys.hpp"
#include "files/table_file.hpp"
#include "library_lock.hpp"
#include "registry.hpp"
#include "sweep/sweep_check.hpp"

namespace dyntrade::python {
namespace {

/// Most tables are found in the data folder by their names, but these three are named by a key.
void name_tables_by_keys(const Request& request, Settings& settings) {
  for (const std::filesystem::path& table : request.tables) {
    const std::string name = table.stem(), key = "economy." + name;
    if (name != "tariffs" && name != "deficits" && name != "products") continue;
    // A table takes the place of a scenario file's own, as all of `data` does. Two from one call must be the same.
    const Setting* given = settings.find(key);
    std::error_code absent;
    if (given == nullptr || given->origin.kind == Origin::Kind::file ||
        (given->value.is_text() && std::filesystem::is_regular_file(settings.path(key), absent) &&
         read_table_bytes(settings.path(key)) == read_table_bytes(table))) {
      if (!settings.has("sweep." + key)) settings.set(key, table.string(), Origin::flag("data"));
    }
  }
}

void refuse_unused_tables(const Request& request, const Settings& settings) {
  if (request.tables.empty()) return;
  const Models models = all_models();
  const Settings scenario =
      settings.children("sweep").empty() ? settings : SweepCases(Communicator::self(), settings).settings(0);
  models.chosen(scenario);
  const std::vector<InputFile> used = models.input_files(scenario);
  for (const std::filesystem::path& table : request.tables) {
    const std::string name = table.stem();
    // These are reports that `calibrate` leaves beside the data.
    constexpr std::array reports{"fit", "adjustment", "parameters", "trade_costs"};
    if (std::ranges::count(used, table, &InputFile::path) > 0 || std::ranges::count(reports, name) > 0) continue;
    throw InputError(
        scenario.has("economy." + name)
            ? fmt::format("data: the table '{0}' would not be used, since economy.{0} is set too; keep one of them",
                          name)
            : fmt::format("data: this model has no use for a table '{}'; leave it out, or name it after its "
                          "file, such as trade, countries, sectors, use, gross_output, tariffs, deficits or products",
                          name));
  }
}

Settings settings_of(const Request& request, const Communicator& ranks) {
  Settings settings = request.file           ? Settings::read(ranks, *request.file)
                      : request.from_default ? default_scenario()
                                             : Settings();
  for (const Setting& setting : request.settings) settings.set(setting.key, setting.value, setting.origin);
  ranks.on_each([&] { name_tables_by_keys(request, settings); });
  ranks.on_root([&] { refuse_unused_tables(request, settings); });
  return settings;
}

/// A text that changes whenever one of the files does, or nothing where one is a pipe. Times of change would be too
/// coarse on some file systems.
std::optional<std::string> fingerprint(const std::vector<InputFile>& files) {
  std::string print;
  std::string block(1 << 16, '\0');
  for (const InputFile& file : files) {
    std::error_code absent;
    print += '\n' + std::filesystem::absolute(file.path, absent).string();
    const std::filesystem::path on_disk = containing_file(file.path);
    if (std::filesystem::is_other(on_disk, absent)) return std::nullopt;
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
/// data, which is simplest if none holds any. A call within another must leave that one's models alone.
Models models_for(const Settings& settings, const Communicator& ranks) {
  if (LibraryLock::is_nested()) return all_models();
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
