#pragma once

// One year's derivatives, as both levels of the preconditioner need them. docs/solver.md derives the weights.

#include "growth/solve/kernels/point.hpp"

namespace dyntrade::KERNEL_SET {

using YearDual = Dual<along::count>;
/// Most of a year depends on the first few directions only, and is differentiated along just those.
using OwnDual = Dual<along::own_count>;

inline YearDual widen(const OwnDual& number) {
  return YearDual::combine(number.value,
                           [&](int d) { return d < along::own_count ? number.slope[d % along::own_count] : Lanes{}; });
}

struct Linearised {
  /// The year's errors without next year's part, and with other countries' terms frozen.
  Errors<YearDual> error;
  /// Its part in the errors of the year before.
  EulerSides<YearDual> euler;
  /// The weight of each of the country's equations in the world's.
  Errors<Lanes> weight;
  /// The country's effect on the weighted sum of all other countries' equations, by `coupled`.
  std::array<OwnDual, coupled::count> abroad;
};

/// A closed economy's budget repeats its market equation, which the recursion cannot divide by. A trace of trade, in
/// the preconditioner alone, prevents that.
inline constexpr double most_at_home = 1 - 1e-5;

/// A sum over partners, of which only the country's own term moves.
inline YearDual with_partners_frozen(Lanes total, const YearDual& home) {
  const Lanes allowed = most_at_home * total / home.value;
  return home.chain(total, allowed < 1 ? allowed : splat(1));
}

/// The numeraire holds a whole bloc's price level, not one member's. Where a member trades less than its share of the
/// bloc's GDP, the full term would pass for the stronger anchor, so most of it is left to the second level.
inline Lanes numeraire_kept_at_home(const Rules& rules, Lanes share_of_bloc, Lanes import_share) {
  if (rules.links_years()) return splat(1);
  return (share_of_bloc > most_at_home || import_share > share_of_bloc) ? splat(1) : import_share / share_of_bloc;
}

inline Linearised linearise(const Rules& rules, const FactorView& factors, const Point& at) {
  const KernelView& view = at.view;
  const auto values = load_each<unknown::count>(view.x + at.offset(unknown::count));
  const Stocks<Lanes> stocks = at.stocks(view.x, view.stocks);
  const Country<Lanes> country = at.country(rules);
  ReuseExponentials math{{}, at.exponentials()};
  const auto own_variable = [&](int which) { return OwnDual::variable(values[which], which); };
  const OwnUnknowns<OwnDual> x{own_variable(unknown::produced), own_variable(unknown::price),
                               own_variable(unknown::consumption), own_variable(unknown::investment)};
  const CountryYear<OwnDual> own =
      country_year(rules, country, x, OwnDual::variable(stocks.log_capital, along::capital), at.at_horizon(), math);
  const HouseholdYear<YearDual> household = own.household.map([](const OwnDual& number) { return widen(number); });

  Linearised year;
  set_own_parts<YearDual>(year.error, rules, country.household,
                          {widen(x.log_produced), widen(x.log_price_m), widen(x.log_consumption_spending), widen(x.v)},
                          widen(own.log_supply), household, YearDual::variable(stocks.assets, along::assets),
                          {YearDual::variable(values[unknown::capital], along::next_capital),
                           YearDual::variable(values[unknown::assets], along::next_assets)},
                          at.at_horizon(), math);
  year.euler = euler_sides(rules, country.household, household);
  const Lanes supply_access = load(view.trade.supply_access + at.cell());
  const Lanes market_access = load(view.trade.market_access + at.cell());
  add_trade(year.error, rules, with_partners_frozen(supply_access, widen(own.supply)),
            with_partners_frozen(market_access, widen(own.demand)), Slope{});

  const Lanes supply = own.supply.value;
  const Lanes demand = own.demand.value;
  const Lanes gdp = own.market.gdp.value;
  year.weight.fill(country.household.initial_gdp);
  year.weight[equation::price] = demand * supply_access;   // M
  year.weight[equation::market] = supply * market_access;  // G
  year.weight[equation::budget] = gdp;

  OwnDual& on_prices = year.abroad[coupled::price];
  OwnDual& on_markets = year.abroad[coupled::market];
  OwnDual& on_budgets = year.abroad[coupled::budget];
  on_prices = (market_access - demand) * (1 / rules.theta) * own.supply;
  on_markets = (supply - supply_access) * own.demand;
  on_budgets = OwnDual::constant(Lanes{});
  if (view.has_tariffs) {
    const Lanes duties = load(view.trade.duties + at.cell());
    add_tariff_revenue(year.error, rules, widen(own.demand), YearDual::constant(duties), household.gdp);
    on_budgets = -load(factors.duties_paid + at.cell()) * own.supply;
    // Price indices include the tariff, and sales do not.
    on_prices = on_prices - 1 / rules.theta * on_budgets;
    on_markets = on_markets + duties * own.demand;
  }
  if (at.has_numeraire()) {
    const Lanes per_bloc_gdp = 1 / load(factors.bloc_gdp + at.cell());
    const Lanes kept = numeraire_kept_at_home(rules, gdp * per_bloc_gdp, 1 - supply / supply_access);
    add_numeraire(year.error, rules, factors.numeraire_pull * kept * per_bloc_gdp * household.gdp);
    const Lanes bloc_weight = load(factors.bloc_weight + at.cell());
    if (rules.links_years()) {
      on_budgets = on_budgets + (bloc_weight - gdp) * per_bloc_gdp * own.market.gdp;
    } else {
      on_markets = on_markets + (bloc_weight - kept * year.weight[equation::market]) * per_bloc_gdp * own.market.gdp;
    }
  }
  return year;
}

/// Adds the country's weighted derivatives to a year of the world's system, [world_entry::count][lane].
inline void add_to_world(const Linearised& year, Lanes real, double* sums) {
  const auto add = [&](int entry, Lanes term) {
    store(sums + entry * width, load(sums + entry * width) + where(real, term));
  };
#pragma GCC unroll 16
  for (int row = 0; row < equation::count; ++row) {
    const int meets = coupled::of_equation(row);
#pragma GCC unroll 16
    for (int d = 0; d < along::count; ++d) {
      const Lanes home = year.weight[row] * year.error[row].slope[d];
      add(world_entry::own(row, d), meets >= 0 && d < along::own_count ? home + year.abroad[meets].slope[d] : home);
    }
  }
#pragma GCC unroll 16
  for (int d = 0; d < along::own_count; ++d) {
    add(world_entry::last_investment(d), year.weight[equation::investment] * year.euler.investment.slope[d]);
    add(world_entry::last_saving(d), year.weight[equation::saving] * year.euler.saving.slope[d]);
  }
}

}  // namespace dyntrade::KERNEL_SET
