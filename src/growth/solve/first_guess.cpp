#include "growth/solve/first_guess.hpp"

#include <cmath>
#include <numeric>

#include "dynamics/solve/guesses.hpp"

namespace dyntrade {
namespace {

/// All but the stocks left to next year.
Unknowns flows_of(const Paths& paths, int t, int i, const Rules& rules) {
  const SpendingGuess spending = spending_in(paths, t, i, rules);
  return {std::log(paths.intermediates_produced(t, i)), std::log(paths.price_intermediates(t, i)),
          spending.log_consumption, spending.investment};
}

std::vector<Unknowns> steady_unknowns(const Paths& year, const Rules& rules) {
  std::vector<Unknowns> all(year.countries());
  for (int i = 0; i < year.countries(); ++i) {
    all[i] = flows_of(year, 0, i, rules);
    all[i][unknown::capital] = std::log(year.capital(0, i));
  }
  return all;
}

void scale_price_level(Unknowns& x, double log_factor) {
  for (const int nominal : unknown::nominal_logs) x[nominal] += log_factor;
}

}  // namespace

UnknownsAt guess_initial_steady_state(const Economy& economy, const Rules& rules, std::span<const double> gdp_shares) {
  const Fundamentals& given = economy.fundamentals;
  const double rho = std::exp(rules.log_investment_share);
  const double produced_per_gdp = std::max(0.01, (1 - rules.nu_c * (1 - rho) - rules.nu_x * rho) / rules.nu_m);
  std::vector<Unknowns> all(economy.countries());
  for (int i = 0; i < economy.countries(); ++i) {
    // Everything here is a log.
    const double gdp = std::log(gdp_shares[i]);
    // P_m/p_v, from the price index with s = b/π_ii.
    const double relative_price =
        (rules.log_gamma + std::log(economy.home_share_guess[i] / given.technology[i]) / rules.theta +
         rules.log_cost_m) /
        rules.nu_m;
    // p_v K, from δ P_x K = ρY.
    const double capital_value = gdp + rules.log_investment_share - rules.log_delta - rules.log_cost_x -
                                 (1 - rules.nu_x) * relative_price + std::log(given.productivity_investment[i]);
    // p_v, from Y = p_v K^α L^(1−α).
    const double value_added_price =
        (gdp - rules.alpha * capital_value) / (1 - rules.alpha) - std::log(given.population[i]);
    Unknowns& x = all[i];
    x[unknown::produced] = gdp + std::log(produced_per_gdp);
    x[unknown::price] = value_added_price + relative_price;
    x[unknown::consumption] = gdp + std::log(1 - rho);
    x[unknown::investment] = std::log(rho / (1 - rho));
    x[unknown::capital] = capital_value - value_added_price;
  }
  return [all = std::move(all)](int /*row*/, int country) { return all[country]; };
}

UnknownsAt stay_at(const Paths& year, const Rules& rules) {
  return [all = steady_unknowns(year, rules)](int /*row*/, int country) { return all[country]; };
}

UnknownsAt guess_path(const Problem& problem, const Paths& initial, const Paths& destination, const Paths* on_impact) {
  PathGuess path(problem, initial, destination);
  std::vector<Unknowns> before = steady_unknowns(initial, problem.rules),
                        after = steady_unknowns(destination, problem.rules);
  std::vector<Unknowns> missed(problem.countries());
  for (int i = 0; on_impact != nullptr && i < problem.countries(); ++i) {
    const Unknowns exact = flows_of(*on_impact, 0, i, problem.rules);
    for (int u = 0; u < unknown::capital; ++u) missed[i][u] = exact[u] - after[i][u];
    missed[i][unknown::price] -= path.on_impact(i).log_scarcity;
  }
  return [path = std::move(path), before = std::move(before), after = std::move(after), missed = std::move(missed)](
             int row, int i) {
    const PathGuess::Year year = path.at(row, i);
    Unknowns x;
    for (int u = 0; u < unknown::count; ++u)
      x[u] = before[i][u] + year.shocks_done * (after[i][u] - before[i][u]) + year.impact_left * missed[i][u];
    x[unknown::price] += year.log_scarcity;
    x[unknown::capital] = year.log_next_capital;
    scale_price_level(x, year.log_price_level);
    return x;
  };
}

Table unknowns_of(const Paths& earlier, const Problem& problem) {
  Table all(problem.years, problem.countries() * unknown::count);
  const std::vector<EarlierYear> years = earlier_years(earlier, problem);
  for (int row = 0; row < problem.years; ++row) {
    for (int i = 0; i < problem.countries(); ++i) {
      Unknowns x = flows_of(earlier, years[row].row, i, problem.rules);
      scale_price_level(x, years[row].log_price_level);
      x[unknown::capital] = years[row].log_next_capital[i];
      x[unknown::assets] = years[row].next_assets[i];
      std::ranges::copy(x, &all(row, i * unknown::count));
    }
  }
  return all;
}

}  // namespace dyntrade
