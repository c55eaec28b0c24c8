#include "growth/rss2017/facts.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "growth/fit/gain_measures.hpp"

namespace dyntrade::rss2017 {
namespace {

using Facts = std::map<std::string, double>;

struct Spread {
  double lowest, mean, highest;
};

Spread across_countries(const Solution& solution, const std::function<double(int)>& value) {
  std::vector<double> values(solution.economy.countries());
  for (int i = 0; i < solution.economy.countries(); ++i) values[i] = value(i);
  return {std::ranges::min(values), std::reduce(values.begin(), values.end()) / static_cast<double>(values.size()),
          std::ranges::max(values)};
}

double dynamic_over_steady(const Solution& solution, int country) {
  return 100 * solution.welfare.dynamic_gain[country] / solution.welfare.steady_state_gain[country];
}

void add_table2(const EconomyRun& run, Facts& facts) {
  const int greece = run.country("GRC");
  for (const std::string preset : {"baseline", "fixed-rate", "fixed-price"}) {
    const Solution& solution = run.solution(preset);
    // The paper prints the date, counted from year 1.
    facts["half_life_" + preset] = solution.welfare.half_life[greece] + 1;
    facts["first_consumption_" + preset] = measured_gains(solution, {GainMeasure::Kind::one_year, 1})[greece];
    facts["dynamic_over_steady_" + preset] = dynamic_over_steady(solution, greece);
  }
}

void add_sources_of_gains(const Solution& baseline, Facts& facts) {
  const Paths& before = baseline.initial_steady_state;
  const Paths& after = baseline.outcome.steady_state;
  // Real income is productivity times K^α L^(1−α).
  facts["through_capital"] =
      across_countries(baseline, [&](int i) {
        const auto growth = [&](Table Paths::*table) { return std::log((after.*table)(0, i) / (before.*table)(0, i)); };
        return 100 * baseline.experiment.parameters.alpha * growth(&Paths::capital) /
               (growth(&Paths::gdp) - growth(&Paths::price_consumption));
      }).mean;
  facts["through_productivity"] = 100 - facts["through_capital"];

  const Spread ratio = across_countries(baseline, [&](int i) { return dynamic_over_steady(baseline, i); });
  facts["dynamic_over_steady_lowest"] = ratio.lowest;
  facts["dynamic_over_steady_mean"] = ratio.mean;
  facts["dynamic_over_steady_highest"] = ratio.highest;
  for (const std::string which : {"lowest", "mean", "highest"}) {
    facts["dynamic_over_steady_" + which + "_table"] = facts["dynamic_over_steady_" + which];
  }
  const Welfare& welfare = baseline.welfare;
  facts["dynamic_over_static"] =
      across_countries(baseline, [&](int i) { return welfare.dynamic_gain[i] / welfare.static_gain[i]; }).mean;
}

/// In per cent and in units of world GDP, from year 1 to year 2: the rate in the household's Euler equation.
Spread first_real_return(const Solution& solution) {
  const Parameters& parameters = solution.experiment.parameters;
  const Paths& path = solution.outcome.path;
  return across_countries(solution, [&](int i) {
    const double growth = path.consumption(1, i) / path.consumption(0, i);
    const double inflation = path.price_consumption(1, i) / path.price_consumption(0, i);
    return 100 * (std::pow(growth, 1 / parameters.sigma) * inflation / parameters.beta - 1);
  });
}

void add_imbalances(const EconomyRun& run, Facts& facts) {
  const Solution& bond = run.solution("imbalances");
  const Solution& balanced = run.solution("adjustment");
  const Paths& path = bond.outcome.path;
  const int usa = run.country("USA");
  int last_surplus = 0;
  for (int row = 0; row < path.years(); ++row) {
    if (path.net_exports(row, usa) > 0) last_surplus = row + 1;
  }
  facts["usa_last_surplus"] = last_surplus;
  const auto deficit = [&](const Paths& paths, int row) {
    return -100 * paths.net_exports(row, usa) / paths.gdp(row, usa);
  };
  facts["usa_deficit_year85"] = deficit(path, last_year_read - 1);
  facts["usa_deficit_long_run"] = deficit(bond.outcome.steady_state, 0);

  facts["return_balanced_lowest"] = first_real_return(balanced).lowest;
  facts["return_balanced_highest"] = first_real_return(balanced).highest;
  facts["return_bond"] = first_real_return(bond).mean;
  facts["return_bond_normalised"] = 100 * path.interest_rate(0, usa);

  const auto add_benefit = [&](const std::string& suffix, const std::vector<double>& gains) {
    const Spread benefit = across_countries(bond, [&](int i) { return gains[i] - balanced.welfare.dynamic_gain[i]; });
    facts["bond_benefit_lowest" + suffix] = benefit.lowest;
    facts["bond_benefit_highest" + suffix] = benefit.highest;
  };
  add_benefit("", bond.welfare.dynamic_gain);
  add_benefit("_apparent", run.apparent_gains());
}

}  // namespace

Facts measure_facts(const EconomyRun& run) {
  const Solution& baseline = run.solution("baseline");
  Facts facts{{"trade_before", baseline.initial_steady_state.trade_to_gdp(0)},
              {"trade_after", baseline.outcome.steady_state.trade_to_gdp(0)},
              {"cut_for_trade_target", 100 * run.cut_for_trade_target}};
  add_table2(run, facts);
  add_sources_of_gains(baseline, facts);
  add_imbalances(run, facts);
  return facts;
}

}  // namespace dyntrade::rss2017
