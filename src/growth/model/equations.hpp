#pragma once

// The equilibrium conditions of one country in one year, written once. N is the type of whatever depends on the
// unknowns (numbers, or numbers with derivatives) and V that of what is given; Math supplies exp, log and max(·, 0).

#include <array>

#include "growth/model/rules.hpp"

namespace dyntrade {

template <class V>
struct Country {
  V log_population, log_technology, log_productivity_c, log_productivity_x;
  /// The unit in which the unknown `assets` is measured.
  V initial_gdp;
  /// ln(C/L) in the initial steady state under Uzawa; what is given under the two `given` saving rules.
  V anchor;
};

template <class N>
struct Costs {
  N log_price_c, log_price_x;
  /// ln b = ln(T u^(−θ))
  N log_supply;
};

template <class N, class V>
Costs<N> unit_costs(const Rules& rules, const Country<V>& country, const N& log_gdp, const N& log_price_m,
                    const N& log_capital) {
  const N log_value_added_price = log_gdp - rules.alpha * log_capital - (1 - rules.alpha) * country.log_population;
  const auto log_cost = [&](double nu, double constant) {
    return nu * log_value_added_price + (1 - nu) * log_price_m + constant;
  };
  return {log_cost(rules.nu_c, rules.log_cost_c) - country.log_productivity_c,
          log_cost(rules.nu_x, rules.log_cost_x) - country.log_productivity_x,
          -rules.theta * log_cost(rules.nu_m, rules.log_cost_m) + country.log_technology};
}

/// ln K where K = E_x/(δ P_x), and P_x itself falls with K.
template <class N, class V>
N log_stationary_capital(const Rules& rules, const Country<V>& country, const N& log_gdp, const N& log_price_m,
                         const N& log_investment_spending) {
  const N log_price_at_unit_capital = unit_costs(rules, country, log_gdp, log_price_m, N{}).log_price_x;
  return 1 / (1 - rules.alpha * rules.nu_x) * (log_investment_spending - log_price_at_unit_capital - rules.log_delta);
}

template <class N>
N intermediates_used(const Rules& rules, const N& produced, const N& consumption_spending,
                     const N& investment_spending) {
  return (1 - rules.nu_m) * produced + (1 - rules.nu_c) * consumption_spending + (1 - rules.nu_x) * investment_spending;
}

/// ln g, where g = χ (X/K)^μ is the capital installed for each unit in place.
template <class N>
N log_installed(const Rules& rules, const N& log_investment_rate) {
  return rules.mu * log_investment_rate + rules.log_chi;
}

/// ln Q = ln[P_x (X/K)/(μ g)]
template <class N>
N log_price_of_capital(const Rules& rules, const N& log_price_x, const N& log_investment_rate) {
  return log_price_x + (1 - rules.mu) * log_investment_rate - (rules.log_mu + rules.log_chi);
}

/// ln[r + Q (1 − δ + (1−μ) g)], what a unit of capital brings in a year.
template <class N, class Math>
N log_payoff(const Rules& rules, const N& gdp, const N& log_capital, const N& log_price_capital, const N& installed,
             Math& math) {
  const N capital_value = math.exp(log_price_capital + log_capital);
  return math.log(rules.alpha * gdp + capital_value * ((1 - rules.mu) * installed + (1 - rules.delta))) - log_capital;
}

/// What follows from a country's own unknowns and its capital.
template <class N>
struct Year {
  N gdp, log_gdp, spending, investment_spending, intermediates_used;
  N log_capital, log_price_c, log_price_x, log_price_capital;
  N log_consumption_per_head, log_marginal_utility;
  /// b = T u^(−θ), and M/s with the s that P_m implies: the two vectors that the trade sums act on.
  N log_supply, supply, demand;
  N log_capital_growth;
  N log_payoff;

  /// The same year in another number type.
  template <class Convert>
  auto map(Convert to) const -> Year<decltype(to(gdp))> {
    return {to(gdp),
            to(log_gdp),
            to(spending),
            to(investment_spending),
            to(intermediates_used),
            to(log_capital),
            to(log_price_c),
            to(log_price_x),
            to(log_price_capital),
            to(log_consumption_per_head),
            to(log_marginal_utility),
            to(log_supply),
            to(supply),
            to(demand),
            to(log_capital_growth),
            to(log_payoff)};
  }
};

/// `x` holds the first four unknowns. The terminal year's investment is δK, so its constraint is left out.
template <class N, class V, class Math>
Year<N> solve_own_year(const Rules& rules, const Country<V>& country, const std::array<N, 4>& x, N log_capital,
                       bool terminal, Math& math) {
  const N& log_price_m = x[unknown::price];
  const N& v = x[unknown::investment];
  const bool irreversible = rules.investment == InvestmentRule::irreversible;
  Year<N> year;

  const N produced = math.exp(x[unknown::produced]);
  const N consumption_spending = math.exp(x[unknown::consumption]);
  const N investment_ratio = !irreversible ? math.exp(v) : terminal ? v : math.positive_part(v);
  year.investment_spending = consumption_spending * investment_ratio;
  year.spending = consumption_spending + year.investment_spending;
  year.gdp = rules.nu_m * produced + rules.nu_c * consumption_spending + rules.nu_x * year.investment_spending;
  year.intermediates_used = intermediates_used(rules, produced, consumption_spending, year.investment_spending);
  year.log_gdp = math.log(year.gdp);

  if (rules.stationary)
    log_capital = log_stationary_capital(rules, country, year.log_gdp, log_price_m, x[unknown::consumption] + v);
  year.log_capital = log_capital;
  const Costs<N> costs = unit_costs(rules, country, year.log_gdp, log_price_m, log_capital);
  year.log_price_c = costs.log_price_c;
  year.log_price_x = costs.log_price_x;
  year.log_supply = costs.log_supply;
  year.supply = math.exp(year.log_supply);
  year.demand = year.intermediates_used * math.exp(rules.theta * (log_price_m - rules.log_gamma));

  year.log_consumption_per_head = x[unknown::consumption] - year.log_price_c - country.log_population;
  year.log_marginal_utility = -rules.inverse_sigma * year.log_consumption_per_head - year.log_price_c;

  N installed;
  if (irreversible) {
    installed = year.investment_spending * math.exp(-1.0 * (year.log_price_x + log_capital));
    year.log_price_capital = year.log_price_x + v - investment_ratio;
  } else {
    const N log_investment_rate = x[unknown::consumption] + v - year.log_price_x - log_capital;
    installed = math.exp(log_installed(rules, log_investment_rate));
    year.log_price_capital = log_price_of_capital(rules, year.log_price_x, log_investment_rate);
  }
  year.log_capital_growth = math.log(installed + (1 - rules.delta));
  year.log_payoff = log_payoff(rules, year.gdp, log_capital, year.log_price_capital, installed, math);
  return year;
}

/// The calls to exp in solve_own_year, at most.
inline constexpr int exponentials_per_year = 7;

/// A year's side of the previous year's investment and saving equations, from which it is subtracted.
template <class N>
std::array<N, 2> outlook(const Rules& rules, const Year<N>& year) {
  return {rules.investment == InvestmentRule::fixed_share ? N{} : year.log_marginal_utility + year.log_payoff,
          rules.links_years() ? year.log_marginal_utility : N{}};
}

/// Every equation, less the next year's outlook and the terms that add_trade brings.
template <class N, class V, class Math>
std::array<N, equation::count> own_equations(const Rules& rules, const Country<V>& country,
                                             const std::array<N, unknown::count>& x, const N& assets,
                                             const Year<N>& year, bool terminal, Math& math) {
  std::array<N, equation::count> error;
  error[equation::price] = x[unknown::price] - rules.log_gamma;
  error[equation::market] = x[unknown::produced] - year.log_supply;
  error[equation::capital] = x[unknown::capital] - year.log_capital - year.log_capital_growth;
  error[equation::budget] =
      (year.spending + country.initial_gdp * (x[unknown::assets] - rules.gross_interest * assets)) / year.gdp - 1.0;

  N log_discount = N{} + rules.log_beta;
  if (rules.saving == SavingRule::uzawa) {
    log_discount = log_discount - rules.friction * (year.log_consumption_per_head - country.anchor);
  }

  if (rules.investment == InvestmentRule::fixed_share) {
    error[equation::investment] =
        x[unknown::consumption] + x[unknown::investment] - year.log_gdp - rules.log_investment_share;
  } else if (terminal) {
    error[equation::investment] = x[unknown::capital] - year.log_capital;
  } else {
    error[equation::investment] = year.log_marginal_utility + year.log_price_capital - log_discount;
  }

  N& saving = error[equation::saving];
  if (rules.saving == SavingRule::balanced) {
    saving = x[unknown::assets];
  } else if (rules.saving == SavingRule::given_marginal_utility) {
    saving = year.log_marginal_utility - country.anchor;
  } else if (rules.saving == SavingRule::given_consumption) {
    saving = year.log_consumption_per_head - country.anchor;
  } else if (terminal) {
    saving = x[unknown::assets] - assets;
  } else {
    saving = year.log_marginal_utility - log_discount + rules.log_peg;
    if (rules.saving == SavingRule::portfolio_cost || rules.saving == SavingRule::debt_elastic) {
      const N premium = rules.friction * country.initial_gdp * x[unknown::assets] / year.gdp;
      saving = saving + (rules.saving == SavingRule::portfolio_cost ? math.log(premium + 1.0) : premium);
    }
  }
  return error;
}

/// All that a country needs to know of the others.
template <class N>
struct TradeTerms {
  N supply_access;  ///< s_i = Σ_j D_ij b_j
  N market_access;  ///< h_j = Σ_i D_ij demand_i / (1 + τ_ij)
  N duties;         ///< Σ_j D_ij b_j τ_ij/(1 + τ_ij), so that tariff revenue is demand × duties
  N numeraire;      ///< ln of the bloc's GDP over its target, which Walras' law makes zero at a solution
};

template <class N, class Math>
void add_trade(std::array<N, equation::count>& error, const Rules& rules, const TradeTerms<N>& trade, Math& math) {
  error[equation::price] = error[equation::price] + 1 / rules.theta * math.log(trade.supply_access);
  error[equation::market] = error[equation::market] - math.log(trade.market_access);
}

template <class N>
void add_tariff_revenue(std::array<N, equation::count>& error, const TradeTerms<N>& trade, const N& demand,
                        const N& gdp) {
  error[equation::budget] = error[equation::budget] - demand * trade.duties / gdp;
}

/// Each year's market equations carry the numeraire; with a bond, the first year's budgets do.
template <class N>
void add_numeraire(std::array<N, equation::count>& error, const Rules& rules, const TradeTerms<N>& trade) {
  if (rules.links_years()) {
    error[equation::budget] = error[equation::budget] + trade.numeraire;
  } else {
    error[equation::market] = error[equation::market] + trade.numeraire;
  }
}

}  // namespace dyntrade
