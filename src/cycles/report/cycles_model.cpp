#include "cycles/report/cycles_model.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "cycles/report/publish.hpp"
#include "cycles/report/report_file.hpp"
#include "parallel/signals.hpp"

namespace dyntrade::cycles {
namespace {

Keys keys_with_name(const CyclesModel& model) {
  std::vector<Key> keys = model.keys;
  keys.insert(keys.begin(), {"model.name", Type::text, {}, {}, {model.name}, "Which business-cycle model"});
  return Keys(std::move(keys));
}

/// One column for each series: response.<shock>.<series> and simulation.<series>.
std::vector<NamedArray> paths_of(const Report& report) {
  std::vector<NamedArray> paths;
  for (const ReportTable& table : report.tables) {
    if (table.name != "responses" && table.name != "simulation") continue;
    const int labels = table.name == "responses" ? 2 : 1;
    for (auto first = table.rows.begin(); first != table.rows.end();) {
      const auto end =
          std::find_if(first, table.rows.end(), [&](const auto& row) { return labels == 2 && row[0] != (*first)[0]; });
      for (std::size_t column = labels; column < table.columns.size(); ++column) {
        Table values(static_cast<int>(end - first), 1);
        for (int period = 0; period < values.rows(); ++period)
          values(period, 0) = std::get<double>(first[period][column]);
        const std::string group = labels == 2 ? "response." + std::get<std::string>((*first)[0]) : table.name;
        paths.push_back({group + "." + table.columns[column], std::move(values)});
      }
      first = end;
    }
  }
  return paths;
}

class RegisteredModel : public Model {
 public:
  explicit RegisteredModel(CyclesModel model) : model_(std::move(model)), keys_(keys_with_name(model_)) {}

  std::string command() const override { return "cycles"; }
  std::string name() const override { return model_.name; }
  const Keys& keys() const override { return keys_; }
  TableLayout layout() const override { return {"statistics", {"statistic"}, {"value"}}; }

  std::vector<InputFile> input_files(const Settings& settings) const override {
    try {
      return model_.input_files ? model_.input_files(settings) : std::vector<InputFile>{};
    } catch (const InputError&) {
      return {};  // The case is invalid, and says so when it runs.
    }
  }

  CheckedScenario check(const Communicator& ranks, const Settings& settings,
                        const std::optional<std::filesystem::path>& first_guess) override {
    if (first_guess) throw InputError("--first-guess is for the growth model alone; leave it out");
    CheckedScenario checked{.remarks = {"Run it with `dyntrade cycles`."}};
    ranks.on_root([&] { checked.resolved = prepare(model_, settings).settings; });
    return checked;
  }

  CaseOutput solve(const Communicator& ranks, const Settings& settings, const CaseOptions& options) override {
    CaseOutput output;
    ranks.on_root([&] {
      const CyclesScenario scenario = prepare(model_, settings);
      const double start = seconds_running();
      const Report report =
          scenario.run(options.store_paths || options.keep_results ? Detail::everything : Detail::statistics);
      if (!report.failure.empty()) throw NoSolution(report.failure);
      output.values = Table(static_cast<int>(report.statistics.size()), 1);
      for (const Statistic& statistic : report.statistics) {
        output.values.values()[output.labels.size()] = statistic.value;
        output.labels.push_back(statistic.name);
      }
      output.residual = report.residual;
      output.warnings = report.warnings;
      output.notes = report.notes;
      if (options.store_paths) output.paths = paths_of(report);
      if (!options.keep_results) return;
      const StoredReport stored{model_.name, scenario.settings.to_toml(), seconds_running() - start, report};
      output.write_results = [stored](const auto& folder) {
        check_report_folder(folder);
        write_report(folder, stored);
      };
    });
    return output;
  }

  void solve_to_folder(const Communicator& ranks, Settings settings, const RunOptions& options) override {
    CyclesScenario scenario;
    ranks.on_root([&] { scenario = prepare(model_, settings); });
    const auto work = [&] { return scenario.run(Detail::everything); };
    publish_report(ranks, model_.name, options.folder, work, scenario.settings.to_toml());
  }

 private:
  CyclesModel model_;
  Keys keys_;
};

}  // namespace

std::shared_ptr<Model> as_model(CyclesModel model) { return std::make_shared<RegisteredModel>(std::move(model)); }

CyclesScenario prepare(const CyclesModel& model, const Settings& settings) {
  Settings resolved = keys_with_name(model).resolve(settings);
  Run run = model.prepare(resolved);
  // With absolute paths the stored scenario repeats the run from any folder. Built-in names stay.
  for (const InputFile& file : model.input_files ? model.input_files(resolved) : std::vector<InputFile>{}) {
    const std::string& key = file.key;
    const std::filesystem::path given = resolved.path(key);
    if (file.path.string().starts_with(given.string())) {
      resolved.set(key, std::filesystem::absolute(given).lexically_normal().string(), resolved.at(key).origin);
    }
  }
  return {model.name, std::move(resolved), std::move(run)};
}

}  // namespace dyntrade::cycles
