#include "cycles/report/cycles_sweep.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "cycles/report/cycles_model.hpp"

namespace dyntrade::cycles {
namespace {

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

class CyclesSweep : public SweepModel {
 public:
  TableLayout layout() const override { return {"statistics", {"statistic"}, {"value"}}; }

  std::vector<InputFile> input_files(const Settings& settings) const override {
    try {
      const CyclesModel& model = chosen_model(settings);
      return model.input_files ? model.input_files(settings) : std::vector<InputFile>{};
    } catch (const InputError&) {
      return {};  // The case is invalid, and says so when it runs.
    }
  }

  std::vector<std::string> check(const Settings& settings) override {
    prepare(settings);
    return {};
  }

  CaseOutput run(const Communicator& group, const Settings& settings, const CaseOptions& options) override {
    CaseOutput output;
    group.on_root([&] {
      const Report report = prepare(settings).run(options.store_paths ? Detail::everything : Detail::statistics);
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
    });
    return output;
  }
};

}  // namespace

std::unique_ptr<SweepModel> sweep_model() { return std::make_unique<CyclesSweep>(); }

}  // namespace dyntrade::cycles
