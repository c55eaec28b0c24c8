#include "growth/rss2017/reproduction.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "data/data_folder.hpp"
#include "files/builtin.hpp"
#include "files/csv_writer.hpp"
#include "growth/fit/calibration_fit.hpp"
#include "growth/rss2017/facts.hpp"

namespace dyntrade::rss2017 {
namespace {

/// A benchmark is the model's own steady state, so its fit would be perfect and mean nothing.
void check_observations(const std::filesystem::path& folder) {
  std::error_code absent;
  const bool exists = std::filesystem::exists(folder, absent);
  if (std::filesystem::exists((exists ? folder : builtin_folder() / folder) / "fit.csv", absent)) {
    throw InputError(fmt::format(
        "--data {}: these are data that the model computed, not observations; name the observations' folder, or "
        "leave --data out",
        folder.string()));
  }
}

/// Each series is relative to the United States, because the model leaves its units open.
std::string figure1_csv(const WorldData& data, const Paths& model, int usa) {
  const auto series = [&](int i) {
    return std::array{data.capital[i] / data.population[i], model.capital(0, i) / model.population(0, i),
                      data.investment_share[i],
                      model.investment(0, i) * model.price_consumption(0, i) / model.gdp(0, i)};
  };
  CsvWriter csv({"iso", "name", "capital_per_head_data", "capital_per_head_model", "investment_rate_data",
                 "investment_rate_model"});
  for (int i = 0; i < data.countries(); ++i) {
    csv.add(data.iso[i]).add(data.name[i]);
    for (std::size_t k = 0; k < series(i).size(); ++k) csv.add(series(i)[k] / series(usa)[k]);
    csv.end_row();
  }
  return csv.text();
}

void add_calibration_fit(Reproduction& reproduction, const std::optional<std::filesystem::path>& observations) {
  EconomyResults& rebuilt = reproduction.economies.front();
  std::vector<FitStatistic> fit;
  if (observations) {
    const WorldData& data = *rebuilt.run.data;
    const Solution& baseline = rebuilt.run.solution("baseline");
    fit = measure_fit(data, baseline.economy, baseline.experiment.parameters, baseline.initial_steady_state);
    reproduction.fit_note = "computed from the observations";
    if (!data.capital.empty() && !data.investment_share.empty()) {
      reproduction.figure1 = figure1_csv(data, baseline.initial_steady_state, rebuilt.run.country("USA"));
    }
  } else {
    fit = read_fit(builtin_folder() / "world2011");
    reproduction.fit_note = "recorded when the built-in data were made, not computed by this run";
  }
  for (const FitStatistic& statistic : fit) rebuilt.facts["fit_" + statistic.name] = statistic.value;
}

}  // namespace

double EconomyResults::fact(const std::string& key) const {
  const auto found = facts.find(key);
  return found == facts.end() ? NAN : found->second;
}

Reproduction reproduce(const Communicator& ranks, const std::optional<std::filesystem::path>& observations) {
  Reproduction reproduction;
  ranks.on_root([&] {
    if (observations) check_observations(*observations);
    reproduction.published = read_published();
  });
  const GainTable& table_f1 = reproduction.published.table_f1;
  auto& [rebuilt, fitted] = reproduction.economies;
  // Full paths, so that a folder of the same name in the working directory cannot stand in.
  rebuilt.run = run_economy(ranks, "rebuilt", observations.value_or(builtin_folder() / "world2011"), table_f1);
  rebuilt.run.label = fmt::format("{}, nothing fitted", observations ? "the observations in " + observations->string()
                                                                     : "the rebuilt 2011 data (world2011)");
  fitted.run = run_economy(ranks, "fitted", builtin_folder() / "paper2017b", table_f1);
  fitted.run.label = fmt::format("world2011 fitted to the column {} and to initial trade (paper2017b)", fitted_column);

  ranks.on_root([&] {
    GainTable shape = table_f1;
    shape.columns.emplace_back("imbalances_steady");
    shape.columns.emplace_back(apparent_column);
    for (EconomyResults& economy : reproduction.economies) {
      economy.gains = economy.run.gain_table(shape);
      economy.facts = measure_facts(economy.run);
      std::ranges::copy(economy.run.warnings, std::back_inserter(reproduction.warnings));
    }
    add_calibration_fit(reproduction, observations);
  });
  return reproduction;
}

}  // namespace dyntrade::rss2017
