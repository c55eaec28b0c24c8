#pragma once

// One country's household in one year: how it consumes, invests and saves, given its income and prices. Nothing here
// knows where income and prices come from, so every dynamic model uses these same conditions.
//
//   Y         GDP, of which capital earns the share α      L      population
//   E_c, E_x  spending on consumption C and investment X   P_c, P_x  their prices
//   K         capital                                      r      its rental, αY/K
//   g         capital installed for each unit in place     Q      the value of a unit of capital
//   A         net foreign assets                           q      the interest rate
//   λ         the marginal utility of a unit of money      ρ      investment's share of GDP in a steady state
//   β, σ      discount factor, elasticity of substitution  δ, μ   depreciation, curvature of accumulation
//
// A prime is next year. N is the type of whatever depends on the unknowns: numbers, or numbers with derivatives.
// V is the type of what is given for a country. `math` supplies exp, log and positive_part for N; PlainMath is for
// doubles. Use no other functions of an N, since the derivatives come from these.

#include <cmath>

#include "dynamics/model/household_rules.hpp"

namespace dyntrade {

/// An equilibrium condition, left = right. Most are in logs, so that the error is a relative one.
template <class N>
struct Condition {
  N left, right;
  N error() const { return left - right; }
};

struct PlainMath {
  static double exp(double x) { return std::exp(x); }
  static double log(double x) { return std::log(x); }
  static double positive_part(double x) { return x < 0 ? 0 : x; }
};

/// For the side of a condition that is not kept.
struct NoMath {
  template <class N>
  static N log(const N& x) {
    return x;
  }
};

/// What is given for a household in a year.
template <class V>
struct Household {
  V alpha, log_rho, log_population;
  /// The unit in which assets are measured.
  V initial_gdp;
  /// ln(C/L) in the initial steady state under Uzawa; what is given under the two `given` saving rules.
  V anchor;
};

/// ln K, and A over initial GDP.
template <class N>
struct Stocks {
  N log_capital, assets;
};

// ---- What follows from the household's choices

template <class N>
struct Spending {
  /// The two unknowns: ln E_c, and v = ln(E_x/E_c), but see InvestmentRule::irreversible.
  N log_consumption, v;
  /// E_c, E_x and E_x/E_c.
  N consumption, investment, ratio;
};

/// The horizon's investment is δK, so the constraint X ≥ 0 is left out there.
template <class N, class Math>
Spending<N> household_spending(const HouseholdRules& rules, const N& log_consumption, const N& v, bool at_horizon,
                               Math& math) {
  const N consumption = math.exp(log_consumption);
  const N ratio = rules.investment != InvestmentRule::irreversible ? math.exp(v)
                  : at_horizon                                     ? v
                                                                   : math.positive_part(v);
  return {log_consumption, v, consumption, consumption * ratio, ratio};
}

/// What the rest of the model tells the household: Y, ln Y, ln P_c and ln P_x.
template <class N>
struct IncomeAndPrices {
  N gdp, log_gdp, log_price_c, log_price_x;
};

/// λ = (C/L)^(−1/σ) / P_c
template <class N>
N log_marginal_utility(const HouseholdRules& rules, const N& log_consumption_per_head, const N& log_price_c) {
  return -rules.inverse_sigma * log_consumption_per_head - log_price_c;
}

/// g = δ^(1−μ) (X/K)^μ
template <class N>
N log_installed(const HouseholdRules& rules, const N& log_investment_rate) {
  return rules.mu * log_investment_rate + rules.log_chi;
}

/// Q = P_x (X/K) / (μ g)
template <class N>
N log_price_of_capital(const HouseholdRules& rules, const N& log_price_x, const N& log_investment_rate) {
  return log_price_x + (1 - rules.mu) * log_investment_rate - (rules.log_mu + rules.log_chi);
}

/// payoff = r + Q (1 − δ + (1−μ) g), which is what a unit of capital brings in a year.
template <class N, class Math>
N log_payoff(const HouseholdRules& rules, const N& capital_income, const N& log_capital, const N& log_price_capital,
             const N& installed, Math& math) {
  const N capital_value = math.exp(log_price_capital + log_capital);
  return math.log(capital_income + capital_value * ((1 - rules.mu) * installed + (1 - rules.delta))) - log_capital;
}

/// All that the conditions below need to know of a year.
template <class N>
struct HouseholdYear {
  /// Y and E_c + E_x.
  N gdp, spending;
  /// ln(E_x/Y), which has no meaning under the irreversible rule.
  N log_investment_share;
  /// ln(C/L) and ln λ.
  N log_consumption_per_head, log_marginal_utility;
  /// ln K, ln Q, ln(1 − δ + g) and ln payoff.
  N log_capital, log_price_capital, log_capital_growth, log_payoff;

  /// The same year in another number type.
  template <class Convert>
  auto map(Convert to) const -> HouseholdYear<decltype(to(gdp))> {
    return {to(gdp),
            to(spending),
            to(log_investment_share),
            to(log_consumption_per_head),
            to(log_marginal_utility),
            to(log_capital),
            to(log_price_capital),
            to(log_capital_growth),
            to(log_payoff)};
  }
};

template <class N, class V, class Math>
HouseholdYear<N> household_year(const HouseholdRules& rules, const Household<V>& household, const Spending<N>& spending,
                                const IncomeAndPrices<N>& market, const N& log_capital, Math& math) {
  HouseholdYear<N> year;
  year.gdp = market.gdp;
  year.spending = spending.consumption + spending.investment;
  year.log_investment_share = spending.log_consumption + spending.v - market.log_gdp;
  year.log_consumption_per_head = spending.log_consumption - market.log_price_c - household.log_population;
  year.log_marginal_utility = log_marginal_utility(rules, year.log_consumption_per_head, market.log_price_c);
  year.log_capital = log_capital;
  N installed;
  if (rules.investment == InvestmentRule::irreversible) {
    // g = X/K, and Q falls below P_x only where X = 0.
    installed = spending.investment * math.exp(-1.0 * (market.log_price_x + log_capital));
    year.log_price_capital = market.log_price_x + spending.v - spending.ratio;
  } else {
    const N log_investment_rate = spending.log_consumption + spending.v - market.log_price_x - log_capital;
    installed = math.exp(log_installed(rules, log_investment_rate));
    year.log_price_capital = log_price_of_capital(rules, market.log_price_x, log_investment_rate);
  }
  year.log_capital_growth = math.log(installed + (1 - rules.delta));
  year.log_payoff =
      log_payoff(rules, household.alpha * market.gdp, log_capital, year.log_price_capital, installed, math);
  return year;
}

/// β, or under Uzawa β (c/c*)^(−κ), where c = C/L and c* is its initial value.
template <class N, class V>
N log_discount_factor(const HouseholdRules& rules, const Household<V>& household, const HouseholdYear<N>& year) {
  const N constant = N{} + rules.log_beta;
  if (rules.saving != SavingRule::uzawa) return constant;
  return constant - rules.friction * (year.log_consumption_per_head - household.anchor);
}

// ---- The equilibrium conditions

/// K′ = (1 − δ + g) K
template <class N>
Condition<N> capital_accumulation(const HouseholdYear<N>& year, const Stocks<N>& next) {
  return {next.log_capital - year.log_capital, year.log_capital_growth};
}

/// E_c + E_x + A′ − (1 + q) A − Y = other income, such as tariff revenue and transfers. Both sides are over Y.
template <class N, class V>
Condition<N> budget(const HouseholdRules& rules, const Household<V>& household, const N& gdp, const N& spending,
                    const N& assets, const N& next_assets, const N& other_income) {
  const N lent = household.initial_gdp * (next_assets - rules.gross_interest * assets);
  return {(spending + lent) / gdp - 1.0, other_income / gdp};
}

/// λ Q / β = λ′ payoff′
template <class N, class V>
Condition<N> capital_euler(const HouseholdRules& rules, const Household<V>& household, const HouseholdYear<N>& year,
                           const HouseholdYear<N>& next_year) {
  return {year.log_marginal_utility + year.log_price_capital - log_discount_factor(rules, household, year),
          next_year.log_marginal_utility + next_year.log_payoff};
}

/// λ cost / (β (1 + q′)) = λ′. With a = A′/Y, the cost of a unit of assets is 1 + γ_a a under a portfolio cost,
/// exp(ψ a) under a debt-elastic rate, and otherwise 1.
template <class N, class V, class Math>
Condition<N> bond_euler(const HouseholdRules& rules, const Household<V>& household, const HouseholdYear<N>& year,
                        const N& next_assets, const HouseholdYear<N>& next_year, Math& math) {
  N left = year.log_marginal_utility - log_discount_factor(rules, household, year) + rules.log_peg;
  if (rules.saving == SavingRule::portfolio_cost || rules.saving == SavingRule::debt_elastic) {
    const N premium = rules.friction * household.initial_gdp * next_assets / year.gdp;
    left = left + (rules.saving == SavingRule::portfolio_cost ? math.log(premium + 1.0) : premium);
  }
  return {left, next_year.log_marginal_utility};
}

/// E_x = ρ Y
template <class N, class V>
Condition<N> fixed_investment_share(const Household<V>& household, const HouseholdYear<N>& year) {
  return {year.log_investment_share - household.log_rho, N{}};
}

/// A′ = 0
template <class N>
Condition<N> balanced_trade(const Stocks<N>& next) {
  return {next.assets, N{}};
}

/// K′ = K at the horizon
template <class N>
Condition<N> terminal_capital(const HouseholdYear<N>& year, const Stocks<N>& next) {
  return {next.log_capital - year.log_capital, N{}};
}

/// A′ = A at the horizon
template <class N>
Condition<N> terminal_assets(const N& assets, const Stocks<N>& next) {
  return {next.assets - assets, N{}};
}

/// In a steady state with assets, λ or C/L is given and the budget says what assets that takes.
template <class N, class V>
Condition<N> given_long_run(const HouseholdRules& rules, const Household<V>& household, const HouseholdYear<N>& year) {
  const bool utility = rules.saving == SavingRule::given_marginal_utility;
  return {(utility ? year.log_marginal_utility : year.log_consumption_per_head) - household.anchor, N{}};
}

// ---- Which conditions apply
//
// In both, the left side is this year's alone and the right side next year's alone, or zero. So a solver can work
// through the years one at a time, with euler_sides.

template <class N, class V>
Condition<N> investment_condition(const HouseholdRules& rules, const Household<V>& household,
                                  const HouseholdYear<N>& year, const Stocks<N>& next,
                                  const HouseholdYear<N>& next_year, bool at_horizon) {
  if (rules.investment == InvestmentRule::fixed_share) return fixed_investment_share(household, year);
  return at_horizon ? terminal_capital(year, next) : capital_euler(rules, household, year, next_year);
}

template <class N, class V, class Math>
Condition<N> saving_condition(const HouseholdRules& rules, const Household<V>& household, const HouseholdYear<N>& year,
                              const N& assets, const Stocks<N>& next, const HouseholdYear<N>& next_year,
                              bool at_horizon, Math& math) {
  if (rules.saving == SavingRule::balanced) return balanced_trade(next);
  if (!rules.links_years()) return given_long_run(rules, household, year);
  return at_horizon ? terminal_assets(assets, next) : bond_euler(rules, household, year, next.assets, next_year, math);
}

/// The right sides that a year supplies to the investment and saving conditions of the year before it.
template <class N>
struct EulerSides {
  N investment, saving;
};

template <class N, class V>
EulerSides<N> euler_sides(const HouseholdRules& rules, const Household<V>& household, const HouseholdYear<N>& year) {
  const NoMath unused;
  const Stocks<N> no_stocks{};
  return {investment_condition(rules, household, year, no_stocks, year, false).right,
          saving_condition(rules, household, year, N{}, no_stocks, year, false, unused).right};
}

/// For messages.
inline const char* investment_condition_name(const HouseholdRules& rules, bool at_horizon) {
  if (rules.investment == InvestmentRule::fixed_share) return "investment share";
  return at_horizon ? "terminal capital" : "capital Euler";
}

inline const char* saving_condition_name(const HouseholdRules& rules, bool at_horizon) {
  if (!rules.links_years()) return "saving";
  return at_horizon ? "terminal assets" : "bond Euler";
}

}  // namespace dyntrade
