#include "dynamics/run/dynamic_model.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "dynamics/results/results_folder.hpp"
#include "dynamics/run/case_arrays.hpp"
#include "dynamics/run/earlier_path.hpp"
#include "dynamics/run/lone_run.hpp"
#include "dynamics/scenario/scenario_inputs.hpp"
#include "dynamics/shocks/shock_sentences.hpp"
#include "dynamics/solve/solve.hpp"
#include "dynamics/trade_model.hpp"
#include "dynamics/verify/verify.hpp"
#include "files/folder_owner.hpp"
#include "files/temporary_tables.hpp"
#include "newton/continuation.hpp"
#include "parallel/memory.hpp"

namespace dyntrade {
namespace {

class DynamicModel : public Model {
 public:
  std::string command() const override { return "solve"; }
  bool claims(const Settings& /*settings*/) const override { return true; }
  const Keys& keys() const override { return scenario_keys(); }
  std::vector<ChangedDefault> changed_defaults() const override { return changed_scenario_defaults(); }
  std::vector<InputFile> input_files(const Settings& settings) const override { return scenario_files(settings); }
  TableLayout layout() const override { return welfare_layout(); }

  CheckedScenario check(const Communicator& ranks, const Settings& settings,
                        const std::optional<std::filesystem::path>& first_guess) override {
    const Scenario scenario = resolve_scenario(ranks, settings, checked_data_);
    const Experiment& experiment = scenario.experiment;
    const WorldData& data = *scenario.data;
    const double memory = trade_model(data).memory_estimate(data, experiment, ranks.size()).first_rank;
    CheckedScenario checked{
        .data = scenario.data_summary,
        .remarks = {fmt::format("Data in {}: {}.", scenario.data_folder.string(), count_summary(data)),
                    fmt::format("A solve on {} rank(s) needs about {} on the largest.", ranks.size(),
                                format_bytes(memory))},
        .warnings = scenario.warnings,
        .resolved = scenario.resolved};
    if (experiment.shocks.empty()) checked.remarks.emplace_back("It has no shock, so every gain will be 0.");
    check_ranges(experiment);
    const Economy economy = trade_model(data).calibrate(ranks, data, experiment.parameters);
    std::ranges::move(check_experiment(economy, experiment), std::back_inserter(checked.warnings));
    checked.shocks = shock_sentences(experiment, data);
    if (first_guess) ranks.on_root([&] { earlier_path(*first_guess).require_countries(data.iso); });
    return checked;
  }

  CaseOutput solve(const Communicator& ranks, const Settings& settings, const CaseOptions& options) override {
    const Scenario scenario = resolve_scenario(ranks, settings, data_);
    std::optional<Paths> guess;
    if (options.first_guess) {
      ranks.on_root([&] { guess = earlier_path(*options.first_guess).for_countries(scenario.data->iso); });
    }
    const auto between_steps = [&](const SolveProgress&) {
      if (options.keep_going && !options.keep_going()) throw Interrupted("the case was given up");
    };
    SolveHooks hooks{.progress = between_steps, .first_guess = guess ? &*guess : nullptr};
    if (!options.place.empty()) {
      earlier_cases_.neighbours.begin_case(options.place);
      hooks.earlier_cases = &earlier_cases_;
    }
    const auto solution =
        std::make_shared<Solution>(solve_spread(ranks, *scenario.data, scenario.experiment, {}, hooks));
    if (options.store_paths || options.keep_results) *solution = gathered(std::move(*solution));
    CaseOutput output = case_output(scenario, *solution, options.store_paths && ranks.is_root());
    if (options.store_paths && !options.keep_results && ranks.is_root()) add_measures(output, *solution);
    if (!options.keep_results || !ranks.is_root()) return output;
    solution->warnings = output.warnings;
    for (std::string& warning : solution->warnings) warning = without_temporary_folders(warning);
    output.write_results = [solution, toml = scenario.resolved.to_toml(),
                            years = scenario.output.flow_years](const auto& folder) {
      check_folder_for("solve", folder);
      write_results(folder, *solution, toml, years);
    };
    return output;
  }

  void solve_to_folder(const Communicator& ranks, Settings settings, const RunOptions& options) override {
    run_alone(ranks, std::move(settings), options);
  }

  std::optional<Verification> verify(const std::filesystem::path& file) const override {
    const StoredResults results = read_results(file);
    return Verification{equilibrium_errors(results), default_error_limit(results.solution.statistics),
                        results.checksum_matches};
  }

 private:
  const EarlierPath& earlier_path(const std::filesystem::path& file) {
    return earlier_paths_.try_emplace(file, file).first->second;
  }

  DataCache data_{DataCache::Rows::own};
  /// Apart, because one rank alone checks a sweep, and the ranks that solve together must hold the same data.
  DataCache checked_data_{DataCache::Rows::own};
  EarlierCases earlier_cases_;
  std::map<std::filesystem::path, EarlierPath> earlier_paths_;
};

}  // namespace

std::shared_ptr<Model> dynamic_model() { return std::make_shared<DynamicModel>(); }

}  // namespace dyntrade
