#pragma once

// The model's six conditions, taken apart in the order in which the solver can evaluate them. An error is
//
//   the country's own part  −  next year's part (euler_sides)  +  the part that needs the sums over partners.
//
// Each function takes one side of a condition, and passes placeholders for what only the other side needs.

#include <algorithm>
#include <array>

#include "growth/model/equations.hpp"

namespace dyntrade {

template <class N>
using Errors = std::array<N, equation::count>;

template <class N, class V, class Math>
void set_own_parts(Errors<N>& error, const Rules& rules, const Household<V>& household, const OwnUnknowns<N>& x,
                   const N& log_supply, const HouseholdYear<N>& year, const N& assets, const Stocks<N>& next,
                   bool at_horizon, Math& math) {
  const NoMath unused;
  error[equation::price] = price_index(rules, x.log_price_m, N{}, unused).left;
  error[equation::market] = market_clearing(x.log_produced, log_supply, N{}, unused).left;
  error[equation::capital] = capital_accumulation(year, next).error();
  error[equation::investment] = investment_condition(rules, household, year, next, year, at_horizon).left;
  error[equation::budget] = budget(rules, household, year.gdp, year.spending, assets, next.assets, N{}).left;
  error[equation::saving] = saving_condition(rules, household, year, assets, next, year, at_horizon, math).left;
}

template <class N, class Math>
void add_trade(Errors<N>& error, const Rules& rules, const N& supply_access, const N& market_access, const Math& math) {
  error[equation::price] = error[equation::price] - price_index(rules, N{}, supply_access, math).right;
  error[equation::market] = error[equation::market] - market_clearing(N{}, N{}, market_access, math).right;
}

template <class N>
void add_tariff_revenue(Errors<N>& error, const Rules& rules, const N& demand, const N& duties, const N& gdp) {
  const N revenue = tariff_revenue(demand, duties);
  error[equation::budget] =
      error[equation::budget] - budget(rules, Household<double>{}, gdp, N{}, N{}, N{}, revenue).right;
}

/// `term` is ln of the bloc's GDP over its target, which Walras' law makes zero at a solution. Each year's market
/// equations carry it; with a bond, the first year's budgets do.
template <class N>
void add_numeraire(Errors<N>& error, const Rules& rules, const N& term) {
  if (rules.links_years()) {
    error[equation::budget] = error[equation::budget] + term;
  } else {
    error[equation::market] = error[equation::market] + term;
  }
}

/// How many exponentials a country's own parts take in a year, found by evaluating them once.
inline int count_exponentials(const Rules& rules) {
  struct Counter : PlainMath {
    int calls = 0;
    double exp(double x) {
      ++calls;
      return x;
    }
  };
  int most = 0;
  for (const bool at_horizon : {false, true}) {
    Counter math;
    const Country<double> country{};
    const CountryYear<double> year = country_year(rules, country, OwnUnknowns<double>{}, 0.0, at_horizon, math);
    Errors<double> error;
    set_own_parts<double>(error, rules, country.household, {}, year.log_supply, year.household, 0, {}, at_horizon,
                          math);
    most = std::max(most, math.calls);
  }
  return most;
}

}  // namespace dyntrade
