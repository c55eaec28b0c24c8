#include "dynamics/solve/guesses.hpp"

#include <algorithm>
#include <cmath>

#include "dynamics/solve/steady_states.hpp"

namespace dyntrade {
namespace {

/// How far the lasting shocks have come in `year`, on average.
double progress(const std::vector<Shock>& shocks, int year) {
  double strength = 0;
  int lasting = 0;
  for (const Shock& shock : shocks) {
    if (shock.end) continue;
    strength += shock.strength(year);
    ++lasting;
  }
  return lasting == 0 ? 1 : strength / lasting;
}

}  // namespace

SpendingGuess spending_in(const Paths& paths, int row, int country, const Rules& rules) {
  const double consumption = paths.price_consumption(row, country) * paths.consumption(row, country);
  const double ratio = paths.price_investment(row, country) * paths.investment(row, country) / consumption;
  if (rules.investment != InvestmentRule::irreversible) return {std::log(consumption), std::log(std::max(ratio, 1e-3))};
  return {std::log(consumption),
          ratio > 0 ? ratio : std::log(paths.price_capital(row, country) / paths.price_investment(row, country))};
}

PathGuess::PathGuess(const Problem& problem, const Paths& initial, const Paths& destination)
    : years_(problem.years),
      opening_(problem.log_stocks.at("capital")),
      before_(logs_of(initial.capital.row(0))),
      after_(logs_of(destination.capital.row(0))),
      alpha_(problem.rules.alpha) {
  const Rules& rules = problem.rules;
  // World averages, by initial GDP.
  double opening_capital = 0;
  double old_capital = 0;
  double new_capital = 0;
  double price_change = 0;
  for (int i = 0; i < problem.countries(); ++i) {
    const double weight = problem.initial_gdp[i];
    opening_capital += weight * opening_[i];
    old_capital += weight * before_[i];
    new_capital += weight * after_[i];
    price_change += weight * std::log(destination.price_consumption(0, i) / initial.price_consumption(0, i));
  }
  CapitalProgress capital;
  for (int t = 0; t < problem.years; ++t) {
    const double done = progress(problem.timeline.shocks(), problem.first_year + t);
    // With a bond the price level floats to keep λ constant. At given GDP, λ moves with P_c^(1/σ − 1), and P_c with
    // K^(−α) where capital differs from that of the moving steady state.
    const double excess_capital =
        capital.log_capital(opening_capital, old_capital, new_capital) - std::lerp(old_capital, new_capital, done);
    const double log_price_c = done * price_change - rules.alpha * excess_capital;
    years_[t] = {.shocks_done = done,
                 .at_start = capital,
                 .at_end = capital.a_year_later(done),
                 .log_price_level = rules.links_years() ? (1 - 1 / rules.inverse_sigma) * log_price_c : 0};
    capital = years_[t].at_end;
  }
}

PathGuess::Year PathGuess::at(int row, int country) const {
  const Common& year = years_[row];
  const auto log_capital = [&](const CapitalProgress& when) {
    return when.log_capital(opening_[country], before_[country], after_[country]);
  };
  const double steady_capital = before_[country] + year.shocks_done * (after_[country] - before_[country]);
  return {year.shocks_done, log_capital(year.at_end), alpha_ * (steady_capital - log_capital(year.at_start)),
          year.log_price_level - years_[0].log_price_level,
          std::max(0.0, year.shocks_done - year.at_start.way_covered)};
}

std::vector<EarlierYear> earlier_years(const Paths& earlier, const Problem& problem) {
  std::vector<EarlierYear> years;
  double first_level = 0;
  for (int row = 0; row < problem.years; ++row) {
    const int t = std::min(problem.first_year - 1 + row, earlier.years() - 1);
    const bool last = t + 1 == earlier.years();
    double level = 0;
    for (int i = 0; i < problem.countries() && problem.rules.links_years(); ++i) {
      level -= problem.initial_gdp[i] *
               (problem.rules.inverse_sigma * std::log(earlier.consumption(t, i) / earlier.population(t, i)) +
                std::log(earlier.price_consumption(t, i)));
    }
    if (row == 0) first_level = level;
    EarlierYear& year = years.emplace_back(EarlierYear{t, level - first_level});
    for (int i = 0; i < problem.countries(); ++i) {
      year.log_next_capital.push_back(std::log(last ? earlier.final_capital[i] : earlier.capital(t + 1, i)));
      year.next_assets.push_back((last ? earlier.final_assets[i] : earlier.assets(t + 1, i)) *
                                 std::exp(year.log_price_level) / problem.initial_gdp[i]);
    }
  }
  return years;
}

}  // namespace dyntrade
