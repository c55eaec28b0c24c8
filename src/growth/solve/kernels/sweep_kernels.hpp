#pragma once

// The first level of the preconditioner: each country's block-tridiagonal system in time, solved by a Riccati
// recursion. Within a year the six equations fall into three 2 × 2 systems, so no lane needs a pivot of its own:
//   price and market       give the prices  (ln G, ln P_m),
//   capital and budget     give the stocks  (ln K′, A′),
//   investment and saving  give the choices (ln E_c, v).

#include "growth/solve/kernels/point.hpp"

namespace dyntrade::KERNEL_SET {

struct Pair {
  Lanes first, second;
  friend Pair operator+(const Pair& a, const Pair& b) { return {a.first + b.first, a.second + b.second}; }
  friend Pair operator-(const Pair& a, const Pair& b) { return {a.first - b.first, a.second - b.second}; }
};

/// A 2 × 2 matrix, by columns.
struct Square {
  Pair left, right;
  friend Pair operator*(const Square& m, const Pair& v) {
    return {m.left.first * v.first + m.right.first * v.second, m.left.second * v.first + m.right.second * v.second};
  }
  friend Square operator*(const Square& a, const Square& b) { return {a * b.left, a * b.right}; }
  friend Square operator+(const Square& a, const Square& b) { return {a.left + b.left, a.right + b.right}; }
  friend Square operator-(const Square& a, const Square& b) { return {a.left - b.left, a.right - b.right}; }
  Square operator-() const { return {{-left.first, -left.second}, {-right.first, -right.second}}; }
  Square inverse() const {
    const Lanes scale = 1 / (left.first * right.second - right.first * left.second);
    return {{scale * right.second, -scale * left.second}, {-scale * right.first, scale * left.first}};
  }
};

inline Pair load_pair(const double* from) { return {load(from), load(from + width)}; }
inline void store_pair(double* to, const Pair& pair) { store_each<2>(to, {pair.first, pair.second}); }

/// Factors are read back in the order in which they were written.
template <class Stored>
struct FactorWriter {
  Stored* next;
  void put(Lanes lanes) {
    store(next, lanes);
    next += width;
  }
  void put(const Square& m) {
    for (const Lanes lanes : {m.left.first, m.left.second, m.right.first, m.right.second}) put(lanes);
  }
};

template <class Stored>
struct FactorReader {
  const Stored* next;
  Lanes lanes() {
    next += width;
    return load(next - width);
  }
  Square square() { return {{lanes(), lanes()}, {lanes(), lanes()}}; }
};

/// Where each pair of a year's directions starts.
namespace along {
enum : int { prices = 0, choices = 2, stocks = 4, next_stocks = 6 };
}  // namespace along

using YearDual = Dual<year_directions>;
using OwnDual = Dual<5>;

inline YearDual widen(const OwnDual& number) {
  return YearDual::combine(number.value, [&](int d) { return d < 5 ? number.slope[d % 5] : Lanes{}; });
}

inline Square slopes(const YearDual& top, const YearDual& bottom, int direction) {
  return {{top.slope[direction], bottom.slope[direction]}, {top.slope[direction + 1], bottom.slope[direction + 1]}};
}

/// A year's equations with the foreign terms frozen, and what the coarse system needs of those terms.
struct Linearised {
  std::array<YearDual, equation::count> error;
  std::array<YearDual, 2> ahead;
  std::array<Lanes, equation::count> weight;
  /// This country's effect on the weighted sum of all others' price, market and budget equations.
  std::array<OwnDual, coupled_equations> abroad;
};

inline Linearised linearise(const Rules& rules, const FactorView& factors, const Point& at) {
  const KernelView& view = at.view;
  const auto values = load_each<unknown::count>(view.x + at.offset(unknown::count));
  const auto stocks = at.stocks(view.x, view.stocks);
  const Country<Lanes> country = at.country();
  Replay math{at.tape()};
  const std::array<OwnDual, 4> own_x{OwnDual::variable(values[0], 0), OwnDual::variable(values[1], 1),
                                     OwnDual::variable(values[2], 2), OwnDual::variable(values[3], 3)};
  const Year<OwnDual> own =
      solve_own_year(rules, country, own_x, OwnDual::variable(stocks[0], along::stocks), at.terminal(), math);
  const Year<YearDual> year = own.map([](const OwnDual& number) { return widen(number); });
  const std::array<YearDual, unknown::count> x{widen(own_x[0]),
                                               widen(own_x[1]),
                                               widen(own_x[2]),
                                               widen(own_x[3]),
                                               YearDual::variable(values[unknown::capital], along::next_stocks),
                                               YearDual::variable(values[unknown::assets], along::next_stocks + 1)};
  Linearised result;
  result.error =
      own_equations(rules, country, x, YearDual::variable(stocks[1], along::stocks + 1), year, at.terminal(), math);
  result.ahead = outlook(rules, year);

  // A closed economy's budget repeats its market equation, which the recursion cannot divide by. A trace of trade
  // in the preconditioner alone mends that.
  constexpr double most_at_home = 1 - 1e-5;
  const auto home_part = [](Lanes total, const YearDual& home) {
    const Lanes allowed = most_at_home * total / home.value;
    return home.chain(total, allowed < 1 ? allowed : splat(1));
  };
  const Lanes supply = own.supply.value;
  const Lanes demand = own.demand.value;
  const Lanes supply_access = load(view.trade.supply_access + at.cell());
  const Lanes market_access = load(view.trade.market_access + at.cell());
  TradeTerms<YearDual> trade{home_part(supply_access, year.supply), home_part(market_access, year.demand)};
  add_trade(result.error, rules, trade, math);

  // With these weights the sums over partners are each country's own exports and imports, so need no product.
  const Lanes gdp = own.gdp.value;
  result.weight = {demand * supply_access, supply * market_access, country.initial_gdp, country.initial_gdp, gdp,
                   country.initial_gdp};
  auto& [price, market, budget] = result.abroad;
  price = (market_access - demand) * (1 / rules.theta) * own.supply;
  market = (supply - supply_access) * own.demand;
  budget = OwnDual{};
  if (view.has_tariffs) {
    trade.duties.value = load(view.trade.duties + at.cell());
    add_tariff_revenue(result.error, trade, year.demand, year.gdp);
    budget = -load(factors.duties_paid + at.cell()) * own.supply;
    price = price - 1 / rules.theta * budget;
    market = market + trade.duties.value * own.demand;
  }
  if (at.pinned()) {
    const Lanes per_gdp = 1 / load(factors.bloc_gdp + at.cell());
    // The numeraire holds a whole bloc's price level, not one member's. Where a member trades less than its share of
    // the bloc's GDP, the full term would pass for the stronger anchor, so most of it is left to the second level.
    const Lanes share = gdp * per_gdp;
    const Lanes imported = 1 - supply / supply_access;
    const Lanes own_part = rules.links_years()                          ? splat(1)
                           : (share > most_at_home || imported > share) ? splat(1)
                                                                        : imported / share;
    trade.numeraire = factors.numeraire_pull * own_part * per_gdp * year.gdp;
    add_numeraire(result.error, rules, trade);
    const Lanes bloc_weight = load(factors.bloc_weight + at.cell());
    if (rules.links_years()) {
      budget = budget + (bloc_weight - gdp) * per_gdp * own.gdp;
    } else {
      market = market + (bloc_weight - own_part * result.weight[equation::market]) * per_gdp * own.gdp;
    }
  }
  return result;
}

inline void add_to_coarse_system(const Linearised& year, Lanes real, double* sums) {
  const auto add = [&](int entry, Lanes term) {
    store(sums + entry * width, load(sums + entry * width) + where(real, term));
  };
#pragma GCC unroll 6
  for (int row = 0; row < equation::count; ++row) {
    const int coupled = row == equation::price ? 0 : row == equation::market ? 1 : row == equation::budget ? 2 : -1;
#pragma GCC unroll 8
    for (int d = 0; d < year_directions; ++d) {
      const Lanes home = year.weight[row] * year.error[row].slope[d];
      add(row * year_directions + d, coupled >= 0 && d < 5 ? home + year.abroad[coupled].slope[d] : home);
    }
  }
#pragma GCC unroll 10
  for (int entry = 0; entry < 10; ++entry) {
    add(equation::count * year_directions + entry,
        year.weight[equation::saving] * year.ahead[entry / 5].slope[entry % 5]);
  }
}

[[gnu::flatten]] inline void factor(const KernelView& shared_view, const FactorView& factors, int block, double* link,
                                    double* sums) {
  const KernelView view = shared_view;
  const Rules rules = *view.rules;
  // How next year's outlook answers the stocks that it inherits.
  Square future = FactorReader<double>{link}.square();
  for (int t = view.years - 1; t >= 0; --t) {
    const Point at{view, block, t};
    const Point soon = at.soon(-1);
    prefetch(soon.tape(), exponentials_per_year);
    prefetch(view.x + soon.offset(unknown::count), unknown::count);
    for (const double* sums_of : {view.trade.supply_access, view.trade.market_access}) prefetch(sums_of + soon.cell());
    const Linearised year = linearise(rules, factors, at);
    const Lanes real = at.real();
    add_to_coarse_system(year, real, sums + static_cast<std::size_t>(t) * coarse_entries * width);

    const auto pricing = [&](int d) { return slopes(year.error[equation::price], year.error[equation::market], d); };
    const auto deciding = [&](int d) {
      return slopes(year.error[equation::investment], year.error[equation::saving], d);
    };
    const auto looking = [&](int d) { return slopes(year.ahead[0], year.ahead[1], d); };
    // The capital equation's slope in ln K′ is 1; the budget is scaled to match.
    const Lanes budget_scale = 1 / year.error[equation::budget].slope[along::next_stocks + 1];
    const YearDual scaled_budget = budget_scale * year.error[equation::budget];
    const auto saving = [&](int d) { return -slopes(year.error[equation::capital], scaled_budget, d); };

    const Square price_inverse = pricing(along::prices).inverse();
    const Square prices_by_choices = -price_inverse * pricing(along::choices);
    const Square stocks_by_prices = saving(along::prices);
    const Square stocks_by_choices = saving(along::choices) + stocks_by_prices * prices_by_choices;
    const Square decision_by_stocks = deciding(along::next_stocks) - future;
    const Square choice_inverse = (deciding(along::choices) + deciding(along::prices) * prices_by_choices +
                                   decision_by_stocks * stocks_by_choices)
                                      .inverse();
    const Square choices_by_prices = -choice_inverse * deciding(along::prices);
    const Square choices_by_stocks = -choice_inverse * decision_by_stocks;

    FactorWriter<Factor> backward{factors.backward + at.backward_offset(backward_factors)};
    backward.put(budget_scale);
    for (const Square& m : {price_inverse, stocks_by_prices, choice_inverse, choices_by_prices, choices_by_stocks,
                            prices_by_choices, stocks_by_choices, looking(along::prices), looking(along::choices)}) {
      backward.put(m);
    }

    // The same elimination, with the inherited stocks as right-hand sides.
    Square prices = -price_inverse * pricing(along::stocks);
    Square stocks = saving(along::stocks) + stocks_by_prices * prices;
    const Square choices =
        choices_by_prices * prices + choices_by_stocks * stocks - choice_inverse * deciding(along::stocks);
    prices = prices + prices_by_choices * choices;
    stocks = stocks + stocks_by_choices * choices;
    future = looking(along::stocks) + looking(along::prices) * prices + looking(along::choices) * choices;

    FactorWriter<Factor> forward{factors.forward + at.offset(forward_factors)};
    for (const Square& m : {prices, choices, stocks}) forward.put(m);
    for (const OwnDual& effect : year.abroad) {
      for (const Lanes slope : effect.slope) forward.put(slope);
    }
  }
  FactorWriter<double>{link}.put(future);
}

[[gnu::flatten]] inline void sweep_backward(const KernelView& view, const FactorView& factors, int block,
                                            const double* errors, double* steps, double* link) {
  Pair ahead = load_pair(link);
  for (int t = view.years - 1; t >= 0; --t) {
    const Point at{view, block, t};
    prefetch(errors + at.soon(-1).offset(equation::count), equation::count);
    prefetch(steps + at.soon(-1).offset(unknown::count), unknown::count);
    const auto error = load_each<equation::count>(errors + at.offset(equation::count));
    FactorReader<Factor> next{factors.backward + at.backward_offset(backward_factors)};
    Pair stocks{error[equation::capital], next.lanes() * error[equation::budget]};
    Pair prices = next.square() * Pair{error[equation::price], error[equation::market]};
    stocks = stocks + next.square() * prices;
    Pair choices = next.square() * (Pair{error[equation::investment], error[equation::saving]} + ahead);
    choices = choices + next.square() * prices;
    choices = choices + next.square() * stocks;
    prices = prices + next.square() * choices;
    stocks = stocks + next.square() * choices;
    ahead = next.square() * prices;
    ahead = ahead + next.square() * choices;
    store_each<unknown::count>(steps + at.offset(unknown::count), {prices.first, prices.second, choices.first,
                                                                   choices.second, stocks.first, stocks.second});
  }
  store_pair(link, ahead);
}

[[gnu::flatten]] inline void sweep_forward(const KernelView& view, const FactorView& factors, int block, double* steps,
                                           double* link, double* sums) {
  Pair inherited = load_pair(link);
  const Lanes real = Point{view, block, 0}.real();
  const bool bond = view.rules->links_years();
  for (int t = 0; t < view.years; ++t) {
    const Point at{view, block, t};
    double* step = steps + at.offset(unknown::count);
    FactorReader<Factor> next{factors.forward + at.offset(forward_factors)};
    const Pair prices = load_pair(step + unknown::produced * width) + next.square() * inherited;
    const Pair choices = load_pair(step + unknown::consumption * width) + next.square() * inherited;
    const Pair stocks = load_pair(step + unknown::capital * width) + next.square() * inherited;
    store_each<unknown::count>(
        step, {prices.first, prices.second, choices.first, choices.second, stocks.first, stocks.second});

    const int coupled = view.has_tariffs || (bond && at.pinned()) ? coupled_equations : coupled_equations - 1;
    for (int row = 0; row < coupled; ++row) {
      Lanes effect{};
      for (const Lanes change : {prices.first, prices.second, choices.first, choices.second, inherited.first}) {
        effect += next.lanes() * change;
      }
      double* sum = sums + (static_cast<std::size_t>(t) * coupled_equations + row) * width;
      store(sum, load(sum) + where(real, effect));
    }
    inherited = stocks;
  }
  store_pair(link, inherited);
}

inline void prolong(const KernelView& view, const double* change, double* steps) {
  const int entries = view.years * unknown::count;
  for (int block = 0; block < view.blocks; ++block) {
    const Point first{view, block, 0};
    const Lanes real = first.real();
    double* step = steps + first.offset(unknown::count);
    for (int entry = 0; entry < entries; ++entry, step += width) store(step, where(real, load(step) + change[entry]));
  }
}

}  // namespace dyntrade::KERNEL_SET
