#include "growth/solve/first_guess.hpp"

#include <cmath>
#include <numeric>

namespace dyntrade {
namespace {

/// All but the stocks left to next year.
Unknowns flows_of(const Paths& paths, int t, int i, const Rules& rules) {
  const double consumption = paths.price_consumption(t, i) * paths.consumption(t, i);
  const double ratio = paths.price_investment(t, i) * paths.investment(t, i) / consumption;
  const double investment = rules.investment != InvestmentRule::irreversible ? std::log(std::max(ratio, 1e-3))
                            : ratio > 0                                      ? ratio
                                        : std::log(paths.price_capital(t, i) / paths.price_investment(t, i));
  return {std::log(paths.intermediates_produced(t, i)), std::log(paths.price_intermediates(t, i)),
          std::log(consumption), investment};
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

/// A guess of ln K, as weights on two gaps. It starts at the opening stock, closes the gap from there to the initial
/// steady state, and covers the way from the initial steady state to the new one.
struct CapitalProgress {
  double opening_gap_closed = 0;
  double way_covered = 0;

  /// Each year ln K moves 5% of the way to a steady state that itself moves as the shocks come in.
  CapitalProgress a_year_later(double shocks_done) const {
    constexpr double speed = 0.05;
    return {opening_gap_closed + speed * (1 - opening_gap_closed), way_covered + speed * (shocks_done - way_covered)};
  }
  double log_capital(double opening, double old_steady_state, double new_steady_state) const {
    return opening + opening_gap_closed * (old_steady_state - opening) +
           way_covered * (new_steady_state - old_steady_state);
  }
};

/// What all countries' guesses for a year have in common.
struct YearGuess {
  /// How far every unknown has moved from the initial steady state to the new one, capital's effects aside.
  double shocks_done;
  CapitalProgress at_start, at_end;
  double log_price_level;
};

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

UnknownsAt guess_path(const Problem& problem, const std::vector<Shock>& shocks, const Paths& initial,
                      const Paths& destination) {
  const Rules& rules = problem.rules;
  const int countries = problem.countries();
  const std::vector<Unknowns> before = steady_unknowns(initial, rules);
  const std::vector<Unknowns> after = steady_unknowns(destination, rules);

  // World averages, by initial GDP.
  double opening_capital = 0;
  double old_capital = 0;
  double new_capital = 0;
  double price_change = 0;
  for (int i = 0; i < countries; ++i) {
    const double weight = problem.initial_gdp[i];
    opening_capital += weight * problem.log_capital[i];
    old_capital += weight * before[i][unknown::capital];
    new_capital += weight * after[i][unknown::capital];
    price_change += weight * std::log(destination.price_consumption(0, i) / initial.price_consumption(0, i));
  }
  std::vector<YearGuess> years(problem.years);
  CapitalProgress capital;
  for (int t = 0; t < problem.years; ++t) {
    const double done = progress(shocks, problem.first_year + t);
    // With a bond the price level floats to keep λ constant. At given GDP, λ moves with P_c^(1/σ − 1), and P_c with
    // K^(−α) where capital differs from that of the moving steady state.
    const double excess_capital =
        capital.log_capital(opening_capital, old_capital, new_capital) - std::lerp(old_capital, new_capital, done);
    const double log_price_c = done * price_change - rules.alpha * excess_capital;
    years[t] = {.shocks_done = done,
                .at_start = capital,
                .at_end = capital.a_year_later(done),
                .log_price_level = rules.links_years() ? (1 - 1 / rules.inverse_sigma) * log_price_c : 0};
    capital = years[t].at_end;
  }
  return [=, opening = problem.log_capital, alpha = rules.alpha](int row, int i) {
    const YearGuess& year = years[row];
    Unknowns x;
    for (int u = 0; u < unknown::count; ++u) x[u] = before[i][u] + year.shocks_done * (after[i][u] - before[i][u]);
    const auto log_capital = [&](const CapitalProgress& when) {
      return when.log_capital(opening[i], before[i][unknown::capital], after[i][unknown::capital]);
    };
    // Prices are higher while capital is below the steady state's.
    x[unknown::price] -= alpha * (log_capital(year.at_start) - x[unknown::capital]);
    x[unknown::capital] = log_capital(year.at_end);
    scale_price_level(x, year.log_price_level - years[0].log_price_level);
    return x;
  };
}

Table unknowns_of(const Paths& earlier, const Problem& problem) {
  const int countries = problem.countries();
  Table all(problem.years, countries * unknown::count);
  double first_level = 0;
  for (int row = 0; row < problem.years; ++row) {
    const int t = std::min(problem.first_year - 1 + row, earlier.years() - 1);
    const bool last = t + 1 == earlier.years();
    // With a bond the price level floats to keep λ constant.
    double level = 0;
    for (int i = 0; i < countries && problem.rules.links_years(); ++i) {
      level -= problem.initial_gdp[i] *
               (problem.rules.inverse_sigma * std::log(earlier.consumption(t, i) / earlier.population(t, i)) +
                std::log(earlier.price_consumption(t, i)));
    }
    if (row == 0) first_level = level;
    for (int i = 0; i < countries; ++i) {
      Unknowns x = flows_of(earlier, t, i, problem.rules);
      scale_price_level(x, level - first_level);
      x[unknown::capital] = std::log(last ? earlier.final_capital[i] : earlier.capital(t + 1, i));
      x[unknown::assets] = (last ? earlier.final_assets[i] : earlier.assets(t + 1, i)) * std::exp(level - first_level) /
                           problem.initial_gdp[i];
      std::ranges::copy(x, &all(row, i * unknown::count));
    }
  }
  return all;
}

}  // namespace dyntrade
