#include "growth/growth_model.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "base/error.hpp"
#include "base/text.hpp"
#include "dynamics/scenario/shock_sentences.hpp"
#include "files/builtin.hpp"
#include "growth/model/calibration.hpp"
#include "growth/results/results_file.hpp"
#include "growth/scenario/earlier_path.hpp"
#include "growth/scenario/scenario.hpp"
#include "growth/solve/solve.hpp"

namespace dyntrade {
namespace {

/// What the figures of one case need besides its paths.
void add_context(CaseOutput& output, const Solution& solution) {
  for (const PathField& field : path_fields()) {
    const std::string name(field.name);
    output.paths.push_back({"initial_" + name, solution.initial_steady_state.*field.table});
    output.paths.push_back({"final_" + name, solution.outcome.steady_state.*field.table});
    if (solution.no_shock) output.paths.push_back({"no_shock_" + name, solution.no_shock->path.*field.table});
  }
  const std::vector<Shock>& shocks = solution.experiment.shocks;
  Table announced(static_cast<int>(shocks.size()), 1);
  for (int row = 0; row < announced.rows(); ++row) announced(row, 0) = shocks[row].announced;
  if (!shocks.empty()) output.paths.push_back({"announced", std::move(announced)});
  const Parameters& used = solution.experiment.parameters;
  const auto add = [&](const std::string& name, auto value) {
    output.paths.push_back({"parameter_" + name, Table(1, 1, static_cast<double>(value))});
  };
  add("theta", used.theta);
  add("alpha", used.alpha);
  add("beta", used.beta);
  add("delta", used.delta);
  add("sigma", used.sigma);
  add("nu_c", used.nu_c);
  add("nu_x", used.nu_x);
  add("nu_m", used.nu_m);
  add("mu", used.mu);
  add("investment", used.investment);
  add("closure", used.closure);
  add("one_final_price", used.one_final_price);
  add("cost_floor", used.cost_floor);
  output.paths.push_back({"first_year", Table(1, 1, solution.experiment.first_year)});
}

std::vector<std::string> notes_on(const Scenario& scenario, const Solution& solution) {
  std::vector<std::string> notes;
  if (scenario.data_fitted) notes.emplace_back("The economy is fitted to target gains.");
  if (solution.no_shock) {
    notes.emplace_back("Year 1 is no steady state, so gains are measured against the no-shock path from that start.");
  }
  for (const Shock& shock : solution.experiment.shocks) {
    if (!shock.trade_to_gdp) continue;
    notes.push_back(fmt::format("The shock '{}' meets its trade_to_gdp with cut = {:.10g}.", shock.name, shock.size));
  }
  return notes;
}

CaseOutput case_output(const Scenario& scenario, Solution solution, bool store_paths) {
  const Economy& economy = solution.economy;
  CaseOutput output{.values = Table(economy.countries(), std::ssize(welfare_columns)),
                    .residual = solution.statistics.residual,
                    .warnings = scenario.warnings,
                    .notes = notes_on(scenario, solution)};
  output.warnings.insert(output.warnings.end(), solution.warnings.begin(), solution.warnings.end());
  for (int country = 0; country < economy.countries(); ++country) {
    output.labels.push_back(economy.iso[country]);
    output.labels.push_back(economy.name[country]);
    for (int column = 0; column < output.values.columns(); ++column) {
      output.values(country, column) = (solution.welfare.*welfare_columns[column].values)[country];
    }
  }
  if (!store_paths) return output;
  for (const PathField& field : path_fields()) {
    output.paths.push_back({std::string(field.name), std::move(solution.outcome.path.*field.table)});
  }
  add_context(output, solution);
  return output;
}

class GrowthSweep : public SweepModel {
 public:
  explicit GrowthSweep(std::optional<std::filesystem::path> first_guess) : guess_file_(std::move(first_guess)) {}

  TableLayout layout() const override {
    TableLayout table{"welfare", {"iso", "name"}};
    for (const WelfareColumn& column : welfare_columns) table.columns.emplace_back(column.name);
    return table;
  }

  std::vector<ChangedDefault> changed_defaults() const override { return growth_changed_defaults(); }

  std::vector<InputFile> input_files(const Settings& settings) const override { return scenario_files(settings); }

  std::vector<std::string> check(const Settings& settings) override {
    const Scenario scenario = resolve_scenario(Communicator::self(), settings, checked_data_);
    check_experiment(calibrate(*scenario.data, scenario.experiment.parameters), scenario.experiment);
    if (guess_file_) first_guess().require_countries(scenario.data->iso);
    std::vector<std::string> notes{"data " + scenario.data_summary};
    for (const std::string& shock : shock_sentences(scenario.experiment, scenario.data->iso)) {
      notes.push_back("in the first valid case: " + shock);
    }
    for (const std::string& warning : scenario.warnings) notes.push_back("warning: " + warning);
    if (!scenario.output.flow_years.empty())
      notes.emplace_back("warning: a sweep writes no flows for output.flow_years");
    return notes;
  }

  CaseOutput run(const Communicator& group, const Settings& settings, const CaseOptions& options) override {
    const Scenario scenario = resolve_scenario(group, settings, data_);
    std::optional<Paths> guess;
    if (guess_file_) group.on_root([&] { guess = first_guess().for_countries(scenario.data->iso); });
    const auto between_steps = [&](const SolveProgress&) {
      if (!options.keep_going()) throw Interrupted("the case was given up");
    };
    const SolveHooks hooks{.progress = between_steps, .first_guess = guess ? &*guess : nullptr};
    return case_output(scenario, solve(group, *scenario.data, scenario.experiment, {}, hooks), options.store_paths);
  }

 private:
  const FirstGuess& first_guess() { return guess_ ? *guess_ : guess_.emplace(*guess_file_); }

  DataCache data_;
  /// Apart, because only one rank checks, and the ranks of a group must hold the same data.
  DataCache checked_data_;
  std::optional<std::filesystem::path> guess_file_;
  std::optional<FirstGuess> guess_;
};

}  // namespace

std::unique_ptr<SweepModel> growth_sweep_model(const std::optional<std::filesystem::path>& first_guess) {
  return std::make_unique<GrowthSweep>(first_guess);
}

std::vector<ChangedDefault> growth_changed_defaults() {
  return {{"economy.cost_floor", true, false, "always raised calibrated trade costs to 1"}};
}

std::vector<InputFile> scenario_files(const Settings& settings) {
  const std::string data_key = "economy.data";
  const Setting data = settings.has(data_key) ? settings.at(data_key)
                                              : Setting{data_key, *scenario_keys().find(data_key)->default_value};
  const std::string name(trimmed(data.value.to_string()));
  const bool builtin = std::ranges::count(builtin_data_sets(), name) > 0;
  const std::filesystem::path folder = (builtin ? builtin_folder() : data.origin.folder) / name;
  std::vector<InputFile> files;
  for (const char* file : {"countries.csv", "trade.csv"}) files.push_back({data_key, data_file(folder, file)});
  for (const Setting& setting : settings.entries()) {
    const Key* key = scenario_keys().find(setting.key);
    if (key == nullptr || key->type != Type::number_or_csv || !setting.value.is_text()) continue;
    files.push_back({setting.key, setting.origin.folder / trimmed(setting.value.text())});
  }
  return files;
}

}  // namespace dyntrade
