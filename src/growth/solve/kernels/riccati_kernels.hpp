#pragma once

// The first level of the preconditioner: each country's linear system over all years, solved by a Riccati recursion
// that docs/solver.md derives. Within a year the six equations fall into three 2 × 2 systems, so no lane needs a pivot
// of its own:
//
//   price and market       give the prices   p  = (ln G, ln P_m),
//   capital and budget     give the stocks   k′ = (ln K′, A′),
//   investment and saving  give the choices  c  = (ln E_c, v).
//
// A matrix named `a_by_b` is the change in a for a unit change in b.

#include "growth/solve/kernels/linearisation.hpp"
#include "growth/solve/kernels/pairs.hpp"

namespace dyntrade::KERNEL_SET {

/// What solves a year when the stocks that it inherits do not change, in the order of use.
struct BackwardFactors {
  /// Gives the budget a slope of 1 in A′, as the capital equation has in ln K′.
  StoredLanes budget_scale;
  StoredSquare prices_by_errors, stocks_by_prices;
  StoredSquare choices_by_errors, choices_by_prices, choices_by_stocks;
  StoredSquare prices_by_choices, stocks_by_choices;
  StoredSquare euler_by_prices, euler_by_choices;
};

/// How a year answers a change in the stocks that it inherits, and how the country's step moves the world's equations.
struct ForwardFactors {
  StoredSquare prices_by_inherited, choices_by_inherited, stocks_by_inherited;
  std::array<std::array<StoredLanes, along::own_count>, coupled::count> abroad;
};

/// How many Factors each takes for one country and year.
template <class Factors>
inline constexpr int factors_in = sizeof(Factors) / sizeof(StoredLanes);

/// The backward pass reads from the last year to the first, so its factors are stored in that order.
inline BackwardFactors& backward_factors(const FactorView& factors, const Point& at) {
  return *reinterpret_cast<BackwardFactors*>(factors.backward + at.backward_offset(factors_in<BackwardFactors>));
}

inline ForwardFactors& forward_factors(const FactorView& factors, const Point& at) {
  return *reinterpret_cast<ForwardFactors*>(factors.forward + at.offset(factors_in<ForwardFactors>));
}

/// The derivatives of a pair of equations along each pair of directions.
struct PairSlopes {
  Square by_prices, by_choices, by_inherited, by_stocks;

  PairSlopes(const YearDual& top, const YearDual& bottom)
      : by_prices(columns(top, bottom, along::produced, along::price)),
        by_choices(columns(top, bottom, along::consumption, along::investment)),
        by_inherited(columns(top, bottom, along::capital, along::assets)),
        by_stocks(columns(top, bottom, along::next_capital, along::next_assets)) {}

  static Square columns(const YearDual& top, const YearDual& bottom, int left, int right) {
    return {{top.slope[left], bottom.slope[left]}, {top.slope[right], bottom.slope[right]}};
  }
};

/// Given how next year's Euler sides answer the stocks that it inherits, stores this year's factors and returns the
/// same matrix for this year.
inline Square factor_year(const Linearised& year, const Square& next_euler_by_stocks, BackwardFactors& backward,
                          ForwardFactors& forward) {
  const Lanes budget_scale = 1 / year.error[equation::budget].slope[along::next_assets];
  const PairSlopes pricing(year.error[equation::price], year.error[equation::market]);
  const PairSlopes accounting(year.error[equation::capital], budget_scale * year.error[equation::budget]);
  const PairSlopes deciding(year.error[equation::investment], year.error[equation::saving]);
  const PairSlopes euler(year.euler.investment, year.euler.saving);

  // Prices and stocks follow from the choices, which leaves a 2 × 2 system in the choices alone.
  const Square prices_by_errors = pricing.by_prices.inverse();
  const Square prices_by_choices = -prices_by_errors * pricing.by_choices;
  const Square stocks_by_prices = -accounting.by_prices;
  const Square stocks_by_choices = -accounting.by_choices + stocks_by_prices * prices_by_choices;
  const Square deciding_by_stocks = deciding.by_stocks - next_euler_by_stocks;
  const Square choices_by_errors =
      (deciding.by_choices + deciding.by_prices * prices_by_choices + deciding_by_stocks * stocks_by_choices).inverse();
  const Square choices_by_prices = -choices_by_errors * deciding.by_prices;
  const Square choices_by_stocks = -choices_by_errors * deciding_by_stocks;
  backward.budget_scale.set(budget_scale);
  backward.prices_by_errors.set(prices_by_errors);
  backward.stocks_by_prices.set(stocks_by_prices);
  backward.choices_by_errors.set(choices_by_errors);
  backward.choices_by_prices.set(choices_by_prices);
  backward.choices_by_stocks.set(choices_by_stocks);
  backward.prices_by_choices.set(prices_by_choices);
  backward.stocks_by_choices.set(stocks_by_choices);
  backward.euler_by_prices.set(euler.by_prices);
  backward.euler_by_choices.set(euler.by_choices);

  // The same elimination, with the inherited stocks as right-hand sides: first at unchanged choices, then in full.
  const Square direct_prices = -prices_by_errors * pricing.by_inherited;
  const Square direct_stocks = -accounting.by_inherited + stocks_by_prices * direct_prices;
  const Square choices_by_inherited =
      choices_by_prices * direct_prices + choices_by_stocks * direct_stocks - choices_by_errors * deciding.by_inherited;
  const Square prices_by_inherited = direct_prices + prices_by_choices * choices_by_inherited;
  forward.prices_by_inherited.set(prices_by_inherited);
  forward.choices_by_inherited.set(choices_by_inherited);
  forward.stocks_by_inherited.set(direct_stocks + stocks_by_choices * choices_by_inherited);
  for (int row = 0; row < coupled::count; ++row) {
    for (int d = 0; d < along::own_count; ++d) forward.abroad[row][d].set(year.abroad[row].slope[d]);
  }
  return euler.by_inherited + euler.by_prices * prices_by_inherited + euler.by_choices * choices_by_inherited;
}

[[gnu::flatten]] inline void factor(const KernelView& shared_view, const FactorView& factors, int block,
                                    double* carried, double* sums) {
  const KernelView view = shared_view;
  const Rules rules = *view.rules;
  double* right_column = carried + stock_count * width;
  Square euler_by_stocks{load_pair(carried), load_pair(right_column)};
  for (int t = view.years - 1; t >= 0; --t) {
    const Point at{view, block, t};
    const Point soon = at.soon(-1);
    prefetch(soon.exponentials(), view.exponentials_per_year);
    prefetch(view.x + soon.offset(unknown::count), unknown::count);
    for (const double* sums_of : {view.trade.supply_access, view.trade.market_access}) prefetch(sums_of + soon.cell());
    const Linearised year = linearise(rules, factors, at);
    add_to_world(year, at.real(), sums + static_cast<std::size_t>(t) * world_entry::count * width);
    euler_by_stocks = factor_year(year, euler_by_stocks, backward_factors(factors, at), forward_factors(factors, at));
  }
  store_pair(carried, euler_by_stocks.left);
  store_pair(right_column, euler_by_stocks.right);
}

/// A year's step, and where it lies among the unknowns.
struct YearStep {
  Pair prices, choices, stocks;

  static YearStep load_from(const double* step) {
    return {load_pair(step + unknown::produced * width), load_pair(step + unknown::consumption * width),
            load_pair(step + unknown::capital * width)};
  }
  void store_to(double* step) const {
    store_pair(step + unknown::produced * width, prices);
    store_pair(step + unknown::consumption * width, choices);
    store_pair(step + unknown::capital * width, stocks);
  }
};

/// From the last year to the first: each year's step, were its inherited stocks unchanged.
[[gnu::flatten]] inline void pass_backward(const KernelView& view, const FactorView& factors, int block,
                                           const double* errors, double* steps, double* carried) {
  Pair next_euler = load_pair(carried);
  for (int t = view.years - 1; t >= 0; --t) {
    const Point at{view, block, t};
    prefetch(errors + at.soon(-1).offset(equation::count), equation::count);
    prefetch(steps + at.soon(-1).offset(unknown::count), unknown::count);
    const auto error = load_each<equation::count>(errors + at.offset(equation::count));
    const BackwardFactors& year = backward_factors(factors, at);
    const Pair direct_prices = year.prices_by_errors * Pair{error[equation::price], error[equation::market]};
    const Pair direct_stocks = Pair{error[equation::capital], year.budget_scale.get() * error[equation::budget]} +
                               year.stocks_by_prices * direct_prices;
    YearStep step;
    step.choices = year.choices_by_errors * (Pair{error[equation::investment], error[equation::saving]} + next_euler) +
                   year.choices_by_prices * direct_prices + year.choices_by_stocks * direct_stocks;
    step.prices = direct_prices + year.prices_by_choices * step.choices;
    step.stocks = direct_stocks + year.stocks_by_choices * step.choices;
    next_euler = year.euler_by_prices * step.prices + year.euler_by_choices * step.choices;
    step.store_to(steps + at.offset(unknown::count));
  }
  store_pair(carried, next_euler);
}

/// From the first year to the last: adds the answer to the inherited stocks, and sums the step's effect abroad.
[[gnu::flatten]] inline void pass_forward(const KernelView& view, const FactorView& factors, int block, double* steps,
                                          double* carried, double* sums) {
  Pair inherited = load_pair(carried);
  const Lanes real = Point{view, block, 0}.real();
  const bool bond = view.rules->links_years();
  for (int t = 0; t < view.years; ++t) {
    const Point at{view, block, t};
    const ForwardFactors& year = forward_factors(factors, at);
    const YearStep direct = YearStep::load_from(steps + at.offset(unknown::count));
    const YearStep step{direct.prices + year.prices_by_inherited * inherited,
                        direct.choices + year.choices_by_inherited * inherited,
                        direct.stocks + year.stocks_by_inherited * inherited};
    step.store_to(steps + at.offset(unknown::count));

    const bool budgets_meet = view.has_tariffs || (bond && at.has_numeraire());
    for (int row = 0; row < (budgets_meet ? coupled::count : coupled::budget); ++row) {
      const auto& slope = year.abroad[row];
      const Lanes effect =
          slope[along::produced].get() * step.prices.first + slope[along::price].get() * step.prices.second +
          slope[along::consumption].get() * step.choices.first + slope[along::investment].get() * step.choices.second +
          slope[along::capital].get() * inherited.first;
      double* sum = sums + (static_cast<std::size_t>(t) * coupled::count + row) * width;
      store(sum, load(sum) + where(real, effect));
    }
    inherited = step.stocks;
  }
  store_pair(carried, inherited);
}

inline void add_to_every_country(const KernelView& view, const double* change, double* steps) {
  const int entries = view.years * unknown::count;
  for (int block = 0; block < view.blocks; ++block) {
    const Point first{view, block, 0};
    const Lanes real = first.real();
    double* step = steps + first.offset(unknown::count);
    for (int entry = 0; entry < entries; ++entry, step += width) store(step, where(real, load(step) + change[entry]));
  }
}

}  // namespace dyntrade::KERNEL_SET
