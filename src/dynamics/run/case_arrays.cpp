#include "dynamics/run/case_arrays.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "dynamics/measures/measures.hpp"
#include "dynamics/results/results_file.hpp"
#include "dynamics/results/worker_gains.hpp"
#include "dynamics/trade_model.hpp"

namespace dyntrade {
namespace {

void add_texts(CaseOutput& output, const std::string& name, std::vector<std::string> texts) {
  if (!texts.empty()) output.paths.push_back({name, {}, std::move(texts)});
}

void add_equilibrium(CaseOutput& output, const std::string& prefix, const Paths& paths) {
  for (const Field& field : paths.fields())
    output.paths.push_back({prefix + (field.by_sector ? "sector_" : "") + std::string(field.name), field.of(paths)});
}

/// When each shock is in force, and whom it names.
void add_shocks(CaseOutput& output, const Solution& solution) {
  const std::vector<Shock>& shocks = solution.experiment.shocks;
  if (shocks.empty()) return;
  const int count = static_cast<int>(shocks.size());
  Table announced(count, 1), years(count, 2);
  Table importers(count, solution.economy.countries()), exporters = importers, countries = importers;
  std::vector<std::string> kinds;
  for (int row = 0; row < count; ++row) {
    const Shock& shock = shocks[row];
    kinds.emplace_back(shock_kind_names[static_cast<std::size_t>(shock.kind)]);
    announced(row, 0) = shock.announced;
    years(row, 0) = shock.start;
    years(row, 1) = shock.end.value_or(0);
    for (const int i : shock.countries) countries(row, i) = 1;
    for (const RouteShock& route : shock.routes) importers(row, route.importer) = exporters(row, route.exporter) = 1;
    if (!shock.routes.empty()) continue;
    for (const int i : shock.importers) importers(row, i) = 1;
    for (const int j : shock.exporters) exporters(row, j) = 1;
  }
  output.paths.insert(output.paths.end(), {{"announced", announced},
                                           {"shock_years", years},
                                           {"shock_importers", importers},
                                           {"shock_exporters", exporters},
                                           {"shock_countries", countries}});
  add_texts(output, "shock_kinds", kinds);
  add_texts(output, "shock_sentences", solution.shock_sentences);
}

void add_parameters(CaseOutput& output, const Solution& solution) {
  const Parameters& used = solution.experiment.parameters;
  const auto add = [&](const std::string& name, auto value) {
    output.paths.push_back({"parameter_" + name, Table(1, 1, static_cast<double>(value))});
  };
  for (const NumericParameter& parameter : numeric_parameters()) {
    if (!parameter.needs_sectors) add(parameter.name, used.*parameter.member);
  }
  add("investment", used.investment);
  add("closure", used.closure);
  add("one_final_price", used.one_final_price);
  add("cost_floor", used.cost_floor);
  output.paths.push_back({"first_year", Table(1, 1, solution.experiment.first_year)});
}

std::vector<std::string> names_of(const std::vector<Place>& places) {
  std::vector<std::string> names(places.size());
  std::ranges::transform(places, names.begin(), &Place::name);
  return names;
}

void add_groups_and_money(CaseOutput& output, const Solution& solution) {
  const Economy& economy = solution.economy;
  if (economy.world_gdp() > 0) output.paths.push_back({"world_gdp", Table(1, 1, economy.world_gdp())});
  const std::vector<CountryGroup>& groups = solution.experiment.groups;
  add_texts(output, "group_names", names_of(groups));
  if (!groups.empty()) output.paths.push_back({"group_members", membership(groups, economy.countries())});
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
  if (std::string note = trade_model(solution.economy).note_on_short_run(solution); !note.empty())
    notes.push_back(std::move(note));
  return notes;
}

}  // namespace

TableLayout welfare_layout() {
  TableLayout table{"welfare", {"iso", "name"}};
  for (const WelfareColumn& column : welfare_columns) table.columns.emplace_back(column.name);
  return table;
}

CaseOutput case_output(const Scenario& scenario, const Solution& solution, bool store_paths) {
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
  add_equilibrium(output, "", solution.outcome.path);
  add_equilibrium(output, "initial_", solution.initial_steady_state);
  add_equilibrium(output, "final_", solution.outcome.steady_state);
  if (solution.no_shock) {
    add_equilibrium(output, "no_shock_", solution.no_shock->path);
    add_equilibrium(output, "no_shock_final_", solution.no_shock->steady_state);
  }
  output.paths.push_back({"decomposition", sources_of_gains(solution)});
  if (Table workers = worker_gains(solution); !workers.empty())
    output.paths.push_back({"worker_gains", std::move(workers)});
  add_texts(output, "scenario", {scenario.resolved.to_toml()});
  for (const std::string choice : {"investment", "closure"})
    add_texts(output, "choice_" + choice, {scenario.resolved.text("model." + choice)});
  add_shocks(output, solution);
  add_parameters(output, solution);
  add_groups_and_money(output, solution);
  trade_model(economy).add_to_case(output, solution);
  return output;
}

void add_measures(CaseOutput& output, const Solution& solution) {
  // Every year costs a pass over all routes, and few briefings look further.
  constexpr int most_years = 50;
  const int years = std::min(most_years, solution.outcome.path.years());
  std::vector<Place> places = each_country(solution.economy);
  places.insert(places.end(), solution.experiment.groups.begin(), solution.experiment.groups.end());
  Measures measures(solution, routes_by_shocks(solution), places, years);
  std::vector<std::string> names(place_gains.begin(), place_gains.end());
  for (const Measure& measure : reported_measures()) names.push_back(measure.name);
  const int count = static_cast<int>(places.size());
  Table all(years * count, static_cast<int>(names.size()));
  for (int column = 0; column < all.columns(); ++column) {
    const Table values = measures.by_place(names[column]);
    for (const int row : all.held()) all(row, column) = values(1 + row / count, row % count);
  }
  output.paths.push_back({"measures", std::move(all)});
  add_texts(output, "measure_names", names);
  add_texts(output, "measure_places", names_of(places));
}

}  // namespace dyntrade
