#include "dynamics/run/case_arrays.hpp"

#include <fmt/core.h>

#include "dynamics/results/results_file.hpp"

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

}  // namespace

TableLayout welfare_layout() {
  TableLayout table{"welfare", {"iso", "name"}};
  for (const WelfareColumn& column : welfare_columns) table.columns.emplace_back(column.name);
  return table;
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
  if (SectorPaths& sectors = solution.outcome.path.sectors; !sectors.empty()) {
    output.paths.push_back({"transfers", std::move(sectors.transfers)});
    for (const SectorField& field : sector_fields()) {
      const std::string name = "sector_" + std::string(field.name);
      output.paths.push_back({name, std::move(sectors.*field.table)});
      output.paths.push_back({"initial_" + name, solution.initial_steady_state.sectors.*field.table});
    }
  }
  add_context(output, solution);
  return output;
}

}  // namespace dyntrade
