#pragma once

// The residual, its derivative along a step, and the levels behind it.

#include "growth/solve/kernels/point.hpp"

namespace dyntrade::KERNEL_SET {

/// How the loops below read and write values.
struct Values {
  using Number = Lanes;
  TradeArrays trade;

  static Record math(const Point& at) { return {{}, at.tape()}; }
  static std::array<Lanes, unknown::count> unknowns(const Point& at) {
    return load_each<unknown::count>(at.view.x + at.offset(unknown::count));
  }
  static std::array<Lanes, 2> stocks(const Point& at) { return at.stocks(at.view.x, at.view.stocks); }
  Lanes read(double* TradeArrays::*array, const Point& at) const { return load(trade.*array + at.cell()); }
  static Lanes wanted(Lanes number) { return number; }
  static Lanes from_wanted(Lanes lanes) { return lanes; }
};

/// The same for derivatives along one step.
struct Slopes {
  using Number = Dual<1>;
  TradeArrays trade;
  const double* step;
  const double* stocks_step;

  template <std::size_t Count>
  static std::array<Number, Count> pair(const std::array<Lanes, Count>& values,
                                        const std::array<Lanes, Count>& slopes) {
    std::array<Number, Count> numbers;
    for (std::size_t i = 0; i < Count; ++i) numbers[i] = {values[i], {slopes[i]}};
    return numbers;
  }
  static Replay math(const Point& at) { return {at.tape()}; }
  std::array<Number, unknown::count> unknowns(const Point& at) const {
    return pair(Values::unknowns(at), load_each<unknown::count>(step + at.offset(unknown::count)));
  }
  std::array<Number, 2> stocks(const Point& at) const { return pair(Values::stocks(at), at.stocks(step, stocks_step)); }
  Number read(double* TradeArrays::*array, const Point& at) const {
    return {load(at.view.trade.*array + at.cell()), {load(trade.*array + at.cell())}};
  }
  static Lanes wanted(const Number& number) { return number.slope[0]; }
  static Number from_wanted(Lanes lanes) { return {Lanes{}, {lanes}}; }
};

template <class Mode>
[[gnu::flatten]] void own_pass(const KernelView view, const Mode mode, double* errors, double* first_outlook) {
  const Rules rules = *view.rules;
  for (int block = 0; block < view.blocks; ++block) {
    for (int t = 0; t < view.years; ++t) {
      const Point at{view, block, t};
      for (const double* row : {mode.trade.supply, mode.trade.demand}) prefetch(row + at.soon(1).cell());
      const auto x = mode.unknowns(at);
      const auto stocks = mode.stocks(at);
      const Country<Lanes> country = at.country();
      const Lanes real = at.real();
      auto math = mode.math(at);
      const auto year = solve_own_year(rules, country, first_four(x), stocks[0], at.terminal(), math);
      const auto error = own_equations(rules, country, x, stocks[1], year, at.terminal(), math);
      const auto ahead = outlook(rules, year);

      double* out = errors + at.offset(equation::count);
#pragma GCC unroll 6
      for (int row = 0; row < equation::count; ++row) store(out + row * width, where(real, mode.wanted(error[row])));
      store(mode.trade.supply + at.cell(), mode.wanted(year.supply));
      store(mode.trade.demand + at.cell(), mode.wanted(year.demand));
      if (view.has_tariffs || at.pinned()) store(mode.trade.gdp + at.cell(), mode.wanted(year.gdp));

      const std::array<Lanes, 2> seen{where(real, mode.wanted(ahead[0])), where(real, mode.wanted(ahead[1]))};
      if (t == 0) {
        store_each(first_outlook + block * 2 * width, seen);
      } else {
        double* before = out - equation::count * width;
        store(before + equation::investment * width, load(before + equation::investment * width) - seen[0]);
        store(before + equation::saving * width, load(before + equation::saving * width) - seen[1]);
      }
    }
  }
}

template <class Mode>
[[gnu::flatten]] void trade_pass(const KernelView view, const Mode mode, const double* next_outlook, double* errors) {
  using Number = typename Mode::Number;
  const Rules rules = *view.rules;
  for (int block = 0; block < view.blocks; ++block) {
    for (int t = 0; t < view.years; ++t) {
      const Point at{view, block, t};
      for (const double* row :
           {mode.trade.supply_access, mode.trade.market_access, view.trade.supply_access, view.trade.market_access}) {
        prefetch(row + at.soon(1).cell());
      }
      double* out = errors + at.offset(equation::count);
      const auto add = [&, real = at.real()](int row, const Number& term) {
        store(out + row * width, load(out + row * width) + where(real, mode.wanted(term)));
      };
      auto math = mode.math(at);
      std::array<Number, equation::count> error{};
      TradeTerms<Number> trade{mode.read(&TradeArrays::supply_access, at), mode.read(&TradeArrays::market_access, at)};
      add_trade(error, rules, trade, math);
      if (view.has_tariffs) {
        trade.duties = mode.read(&TradeArrays::duties, at);
        add_tariff_revenue(error, trade, mode.read(&TradeArrays::demand, at), mode.read(&TradeArrays::gdp, at));
      }
      if (at.pinned()) {
        trade.numeraire = mode.read(&TradeArrays::numeraire, at);
        add_numeraire(error, rules, trade);
      }
      add(equation::price, error[equation::price]);
      add(equation::market, error[equation::market]);
      if (view.has_tariffs || at.pinned()) add(equation::budget, error[equation::budget]);
      if (t == view.years - 1 && !view.holds_terminal) {
        const auto ahead = load_each<2>(next_outlook + block * 2 * width);
        add(equation::investment, mode.from_wanted(-ahead[0]));
        add(equation::saving, mode.from_wanted(-ahead[1]));
      }
    }
  }
}

[[gnu::flatten]] inline void report(const KernelView& view, double* levels) {
  const std::size_t table = static_cast<std::size_t>(view.years) * view.stride;
  const Evaluate math;
  for (int block = 0; block < view.blocks; ++block) {
    for (int t = 0; t < view.years; ++t) {
      const Point at{view, block, t};
      const auto x = Values::unknowns(at);
      const Country<Lanes> country = at.country();
      const auto year = solve_own_year(*view.rules, country, first_four(x), Values::stocks(at)[0], at.terminal(), math);
      const auto put = [&](int level, Lanes value) { store(levels + level * table + at.cell(), value); };
      const Lanes price_x = exp(year.log_price_x);
      put(reported::gdp, year.gdp);
      put(reported::consumption, exp(year.log_consumption_per_head + country.log_population));
      put(reported::investment, year.investment_spending / price_x);
      put(reported::capital, exp(year.log_capital));
      put(reported::next_capital, exp(x[unknown::capital]));
      put(reported::next_assets, country.initial_gdp * x[unknown::assets]);
      put(reported::price_consumption, exp(year.log_price_c));
      put(reported::price_investment, price_x);
      put(reported::price_intermediates, exp(x[unknown::price]));
      put(reported::price_capital, exp(year.log_price_capital));
      put(reported::home_share, load(view.trade.supply + at.cell()) / load(view.trade.supply_access + at.cell()));
      put(reported::tariff_revenue, view.has_tariffs ? year.demand * load(view.trade.duties + at.cell()) : Lanes{});
      put(reported::produced, exp(x[unknown::produced]));
      put(reported::used, year.intermediates_used);
    }
  }
}

}  // namespace dyntrade::KERNEL_SET
