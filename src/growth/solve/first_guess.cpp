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
  for (const int nominal : {unknown::produced, unknown::price, unknown::consumption}) x[nominal] += log_factor;
}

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
    const double gdp = std::log(gdp_shares[i]);
    // ln(P_m/p_v), and ln K + ln p_v.
    const double relative_price =
        (rules.log_gamma + std::log(economy.home_share_guess[i] / given.technology[i]) / rules.theta +
         rules.log_cost_m) /
        rules.nu_m;
    const double capital_value = gdp + rules.log_investment_share - rules.log_delta - rules.log_cost_x -
                                 (1 - rules.nu_x) * relative_price + std::log(given.productivity_investment[i]);
    const double value_added_price =
        (gdp - rules.alpha * capital_value) / (1 - rules.alpha) - std::log(given.population[i]);
    all[i] = {gdp + std::log(produced_per_gdp), value_added_price + relative_price, gdp + std::log(1 - rho),
              std::log(rho / (1 - rho)),        capital_value - value_added_price,  0};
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

  // Each year ln K closes this share of its gap to a steady state that moves as the shocks come in.
  constexpr double speed = 0.05;
  struct YearGuess {
    double progress;
    /// ln K is opening + from_opening × (before − opening) + towards × (after − before), at both ends of the year.
    std::array<double, 2> from_opening, towards;
    double price_level;
  };
  double opening_gap = 0;
  double distance = 0;
  double nominal_gain = 0;
  for (int i = 0; i < countries; ++i) {
    opening_gap += problem.initial_gdp[i] * (before[i][unknown::capital] - problem.log_capital[i]);
    distance += problem.initial_gdp[i] * (after[i][unknown::capital] - before[i][unknown::capital]);
    nominal_gain +=
        problem.initial_gdp[i] * std::log(destination.price_consumption(0, i) / initial.price_consumption(0, i));
  }
  std::vector<YearGuess> years(problem.years);
  std::array<double, 2> state{0, 0};
  for (int t = 0; t < problem.years; ++t) {
    const double done = progress(shocks, problem.first_year + t);
    const std::array next{state[0] + speed * (1 - state[0]), state[1] + speed * (done - state[1])};
    // With a bond the price level floats to keep λ constant: λ moves with P_c^(1/σ − 1), and P_c with K^(−α).
    const double world_gap = (state[0] - 1) * opening_gap + (state[1] - done) * distance;
    const double level =
        rules.links_years() ? (1 - 1 / rules.inverse_sigma) * (done * nominal_gain - rules.alpha * world_gap) : 0;
    years[t] = {done, {state[0], next[0]}, {state[1], next[1]}, level};
    state = next;
  }
  const double first_level = years[0].price_level;
  return [=, opening = problem.log_capital, alpha = rules.alpha](int row, int i) {
    const YearGuess& year = years[row];
    Unknowns x;
    for (int u = 0; u < unknown::count; ++u) x[u] = before[i][u] + year.progress * (after[i][u] - before[i][u]);
    const auto capital = [&](int end) {
      return opening[i] + year.from_opening[end] * (before[i][unknown::capital] - opening[i]) +
             year.towards[end] * (after[i][unknown::capital] - before[i][unknown::capital]);
    };
    x[unknown::price] -= alpha * (capital(0) - x[unknown::capital]);
    x[unknown::capital] = capital(1);
    scale_price_level(x, year.price_level - first_level);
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
