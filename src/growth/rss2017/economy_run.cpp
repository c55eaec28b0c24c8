#include "growth/rss2017/economy_run.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"
#include "dynamics/scenario/scenario.hpp"
#include "dynamics/solve/solve.hpp"
#include "growth/fit/gain_measures.hpp"

namespace dyntrade::rss2017 {
namespace {

Settings experiment_on(const std::string& data, std::string_view preset, const std::string& shock) {
  Settings settings;
  settings.set("economy.data", data, Origin::flag("--data"));
  settings.set("economy.calibration", "prices");
  settings.set("economy.cost_floor", true);
  settings.set("model.preset", std::string(preset));
  settings.assign("shock.global." + shock);
  return settings;
}

std::vector<std::string> absent_from(const std::vector<std::string>& known, std::vector<std::string> codes) {
  std::erase_if(codes, [&](const std::string& code) { return std::ranges::count(known, code) > 0; });
  return codes;
}

void check_countries(const std::string& data, const std::vector<std::string>& found, const GainTable& table_f1) {
  const std::vector<std::string> missing = absent_from(found, table_f1.iso);
  const std::vector<std::string> extra = absent_from(table_f1.iso, found);
  if (missing.empty() && extra.empty()) return;
  throw InputError(fmt::format(
      "--data {}: the reproduction needs exactly the paper's {} countries (missing: {}; not the paper's: {}). "
      "For the fit to other data, use 'dyntrade calibrate'",
      data, table_f1.iso.size(), missing.empty() ? "none" : listed(missing), extra.empty() ? "none" : listed(extra)));
}

}  // namespace

int EconomyRun::country(const std::string& iso) const {
  const std::vector<std::string>& codes = solution("baseline").economy.iso;
  return static_cast<int>(std::ranges::find(codes, iso) - codes.begin());
}

std::vector<double> EconomyRun::apparent_gains() const {
  const Solution& bond = solution("imbalances");
  // Welfare holds consumption at its last value for ever, so one row of the steady state is enough.
  Paths spliced(last_year_read + 1, bond.economy.countries());
  for (int row = 0; row <= last_year_read; ++row) {
    const bool on_path = row < last_year_read;
    const Paths& source = on_path ? bond.outcome.path : solution("adjustment").outcome.steady_state;
    for (Table Paths::*table : {&Paths::consumption, &Paths::population}) {
      std::ranges::copy((source.*table).row(on_path ? row : 0), (spliced.*table).row(row).begin());
    }
  }
  std::vector<double> gains = equivalent_consumption(bond.experiment.parameters, spliced, spliced);
  const Paths& initial = bond.initial_steady_state;
  for (int i = 0; i < initial.countries(); ++i) {
    gains[i] = 100 * (gains[i] * initial.population(0, i) / initial.consumption(0, i) - 1);
  }
  return gains;
}

GainTable EconomyRun::gain_table(const GainTable& like) const {
  GainTable table = like;
  table.gains = Table(static_cast<int>(like.iso.size()), static_cast<int>(like.columns.size()));
  for (int k = 0; k < table.gains.columns(); ++k) {
    const GainColumn column = parse_gain_column(published_name(like.columns[k])).value();
    const std::vector<double> values =
        like.columns[k] == apparent_column ? apparent_gains() : measured_gains(solution(column.preset), column.measure);
    for (int row = 0; row < table.gains.rows(); ++row) table.gains(row, k) = values[country(like.iso[row])];
  }
  return table;
}

EconomyRun run_economy(const Communicator& ranks, const std::string& key, const std::string& data,
                       const GainTable& table_f1) {
  EconomyRun run{.key = key};
  DataCache cache;
  for (const Preset& preset : presets()) {
    const Scenario scenario = resolve_scenario(ranks, experiment_on(data, preset.name, "cut=0.55"), cache);
    if (!run.data) {
      ranks.on_root([&] { check_countries(data, scenario.data->iso, table_f1); });
      run.data = scenario.data;
      run.warnings = scenario.warnings;
    }
    Solution solution = solve(ranks, *scenario.data, scenario.experiment);
    for (const std::string& warning : solution.warnings) {
      run.warnings.push_back(fmt::format("{}, {}: {}", key, preset.name, warning));
    }
    run.presets[std::string(preset.name)] = {std::move(solution), scenario.resolved.to_toml()};
  }
  const Scenario target = resolve_scenario(ranks, experiment_on(data, "baseline", "trade_to_gdp=100"), cache);
  run.cut_for_trade_target = solve(ranks, *target.data, target.experiment).experiment.shocks.front().size;
  return run;
}

}  // namespace dyntrade::rss2017
