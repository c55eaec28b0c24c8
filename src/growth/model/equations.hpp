#pragma once

// Production and trade in the one-sector growth model, for one country in one year. With the conditions of
// dynamics/model/households.hpp, whose symbols and number types carry over, this is the whole of docs/model.md.
//
//   G, M      the values of intermediates produced and used       P_m   their price
//   ν_c, ν_x, ν_m   value added's share of each sector's output   p_v   the price of value added
//   A_c, A_x, T     the three sectors' productivities             θ     the trade elasticity
//   b         supply: what makes a country's goods attractive     γ     a constant of the price index
//   D_ij      (d_ij (1 + τ_ij))^(−θ), for importer i's iceberg cost d and tariff τ on exporter j's goods
//
// Countries meet only in three sums over partners, which the solver forms:
//
//   supply access   s_i = Σ_j D_ij b_j
//   market access   h_j = Σ_i D_ij demand_i / (1 + τ_ij)
//   duties          Σ_j D_ij b_j τ_ij / (1 + τ_ij)

#include "dynamics/model/households.hpp"
#include "dynamics/model/rules.hpp"
#include "growth/model/unknowns.hpp"

namespace dyntrade {

/// What is given for a country in a year.
template <class V>
struct Country {
  Household<V> household;
  /// ln T, ln A_c and ln A_x.
  V log_technology, log_productivity_c, log_productivity_x;
};

// ---- What follows from a country's own unknowns

template <class N>
struct Costs {
  /// ln P_c, ln P_x and ln b.
  N log_price_c, log_price_x, log_supply;
};

/// p_v = Y / (K^α L^(1−α))      u(ν) = (p_v/ν)^ν (P_m/(1−ν))^(1−ν)
/// P_c = u(ν_c)/A_c             P_x = u(ν_x)/A_x             b = T u(ν_m)^(−θ)
template <class N, class V>
Costs<N> unit_costs(const Rules& rules, const Country<V>& country, const N& log_gdp, const N& log_price_m,
                    const N& log_capital) {
  const N log_value_added_price =
      log_gdp - rules.alpha * log_capital - (1 - rules.alpha) * country.household.log_population;
  const auto log_cost = [&](double nu, double constant) {
    return nu * log_value_added_price + (1 - nu) * log_price_m + constant;
  };
  return {log_cost(rules.nu_c, rules.log_cost_c) - country.log_productivity_c,
          log_cost(rules.nu_x, rules.log_cost_x) - country.log_productivity_x,
          -rules.theta * log_cost(rules.nu_m, rules.log_cost_m) + country.log_technology};
}

/// K = E_x / (δ P_x) in a steady state, where P_x itself falls with K.
template <class N, class V>
N log_stationary_capital(const Rules& rules, const Country<V>& country, const N& log_gdp, const N& log_price_m,
                         const N& log_investment_spending) {
  const N log_price_at_unit_capital = unit_costs(rules, country, log_gdp, log_price_m, N{}).log_price_x;
  return 1 / (1 - rules.alpha * rules.nu_x) * (log_investment_spending - log_price_at_unit_capital - rules.log_delta);
}

/// Y = ν_m G + ν_c E_c + ν_x E_x
template <class N>
N value_added(const Rules& rules, const N& produced, const N& consumption_spending, const N& investment_spending) {
  return rules.nu_m * produced + rules.nu_c * consumption_spending + rules.nu_x * investment_spending;
}

/// M = (1−ν_m) G + (1−ν_c) E_c + (1−ν_x) E_x
template <class N>
N intermediates_used(const Rules& rules, const N& produced, const N& consumption_spending,
                     const N& investment_spending) {
  return (1 - rules.nu_m) * produced + (1 - rules.nu_c) * consumption_spending + (1 - rules.nu_x) * investment_spending;
}

/// demand = M (P_m/γ)^θ. At a solution this is M/s, so that i spends D_ij b_j demand_i on j's goods.
template <class N, class Math>
N import_demand(const Rules& rules, const N& used, const N& log_price_m, Math& math) {
  return used * math.exp(rules.theta * (log_price_m - rules.log_gamma));
}

/// R = M Σ_j π_ij τ_ij/(1 + τ_ij) = demand × duties
template <class N>
N tariff_revenue(const N& demand, const N& duties) {
  return demand * duties;
}

/// The unknowns that belong to a year itself: ln G, ln P_m, ln E_c and v.
template <class N>
struct OwnUnknowns {
  N log_produced, log_price_m, log_consumption_spending, v;
};

template <class N>
struct CountryYear {
  HouseholdYear<N> household;
  IncomeAndPrices<N> market;
  /// E_x and M.
  N investment_spending, intermediates_used;
  /// ln b, b and demand.
  N log_supply, supply, demand;
};

template <class N, class V, class Math>
CountryYear<N> country_year(const Rules& rules, const Country<V>& country, const OwnUnknowns<N>& x, N log_capital,
                            bool at_horizon, Math& math) {
  const N produced = math.exp(x.log_produced);
  const Spending<N> spending = household_spending(rules, x.log_consumption_spending, x.v, at_horizon, math);
  const N gdp = value_added(rules, produced, spending.consumption, spending.investment);
  const N log_gdp = math.log(gdp);
  if (rules.stationary) {
    log_capital = log_stationary_capital(rules, country, log_gdp, x.log_price_m, x.log_consumption_spending + x.v);
  }
  const Costs<N> costs = unit_costs(rules, country, log_gdp, x.log_price_m, log_capital);

  CountryYear<N> year;
  year.market = {gdp, log_gdp, costs.log_price_c, costs.log_price_x};
  year.investment_spending = spending.investment;
  year.intermediates_used = intermediates_used(rules, produced, spending.consumption, spending.investment);
  year.log_supply = costs.log_supply;
  year.supply = math.exp(costs.log_supply);
  year.demand = import_demand(rules, year.intermediates_used, x.log_price_m, math);
  year.household = household_year(rules, country.household, spending, year.market, log_capital, math);
  return year;
}

// ---- The equilibrium conditions. The left sides are the country's own, and the right sides depend on its partners.

/// P_m/γ = s^(−1/θ)
template <class N, class Math>
Condition<N> price_index(const Rules& rules, const N& log_price_m, const N& supply_access, Math& math) {
  return {log_price_m - rules.log_gamma, -1 / rules.theta * math.log(supply_access)};
}

/// G_j = Σ_i π_ij M_i/(1 + τ_ij), which is G/b = h
template <class N, class Math>
Condition<N> market_clearing(const N& log_produced, const N& log_supply, const N& market_access, Math& math) {
  return {log_produced - log_supply, math.log(market_access)};
}

}  // namespace dyntrade
