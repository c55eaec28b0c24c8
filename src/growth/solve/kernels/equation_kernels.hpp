#pragma once

// The residual, its derivative along a step, and the levels behind it.

#include "growth/solve/kernels/point.hpp"

namespace dyntrade::KERNEL_SET {

/// How the loops below read and write values.
struct Values {
  using Number = Lanes;
  TradeArrays trade;

  /// No exponential of the trade terms could be kept, so they have none.
  struct TradeMath {
    static Lanes log(Lanes x) { return Evaluate::log(x); }
  };
  static KeepExponentials math(const Point& at) { return {{}, at.exponentials()}; }
  static std::array<Lanes, unknown::count> unknowns(const Point& at) {
    return load_each<unknown::count>(at.view.x + at.offset(unknown::count));
  }
  static Stocks<Lanes> stocks(const Point& at) { return at.stocks(at.view.x, at.view.stocks); }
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
  using TradeMath = Slope;
  static ReuseExponentials math(const Point& at) { return {{}, at.exponentials()}; }
  std::array<Number, unknown::count> unknowns(const Point& at) const {
    return pair(Values::unknowns(at), load_each<unknown::count>(step + at.offset(unknown::count)));
  }
  Stocks<Number> stocks(const Point& at) const {
    const Stocks<Lanes> value = Values::stocks(at);
    const Stocks<Lanes> slope = at.stocks(step, stocks_step);
    return {{value.log_capital, {slope.log_capital}}, {value.assets, {slope.assets}}};
  }
  Number read(double* TradeArrays::*array, const Point& at) const {
    return {load(at.view.trade.*array + at.cell()), {load(trade.*array + at.cell())}};
  }
  static Lanes wanted(const Number& number) { return number.slope[0]; }
  static Number from_wanted(Lanes lanes) { return {Lanes{}, {lanes}}; }
};

template <class Mode>
[[gnu::flatten]] void own_pass(const KernelView view, const Mode mode, double* errors, double* first_euler) {
  const Rules rules = *view.rules;
  for (int block = 0; block < view.blocks; ++block) {
    for (int t = 0; t < view.years; ++t) {
      const Point at{view, block, t};
      for (const double* row : {mode.trade.supply, mode.trade.demand}) prefetch(row + at.soon(1).cell());
      const auto x = mode.unknowns(at);
      const auto stocks = mode.stocks(at);
      const Country<Lanes> country = at.country(rules);
      const Lanes real = at.real();
      auto math = mode.math(at);
      const auto year = country_year(rules, country, own_unknowns(x), stocks.log_capital, at.at_horizon(), math);
      Errors<typename Mode::Number> error;
      set_own_parts(error, rules, country.household, own_unknowns(x), year.log_supply, year.household, stocks.assets,
                    {x[unknown::capital], x[unknown::assets]}, at.at_horizon(), math);

      double* out = errors + at.offset(equation::count);
#pragma GCC unroll 16
      for (int row = 0; row < equation::count; ++row) store(out + row * width, where(real, mode.wanted(error[row])));
      store(mode.trade.supply + at.cell(), mode.wanted(year.supply));
      store(mode.trade.demand + at.cell(), mode.wanted(year.demand));
      if (view.has_tariffs || at.has_numeraire()) store(mode.trade.gdp + at.cell(), mode.wanted(year.market.gdp));

      const auto euler = euler_sides(rules, country.household, year.household);
      const Lanes for_investment = where(real, mode.wanted(euler.investment));
      const Lanes for_saving = where(real, mode.wanted(euler.saving));
      if (t == 0) {
        store_each<stock_count>(first_euler + at.stocks_offset(), {for_investment, for_saving});
      } else {
        double* last_year = out - equation::count * width;
        store(last_year + equation::investment * width,
              load(last_year + equation::investment * width) - for_investment);
        store(last_year + equation::saving * width, load(last_year + equation::saving * width) - for_saving);
      }
    }
  }
}

template <class Mode>
[[gnu::flatten]] void trade_pass(const KernelView view, const Mode mode, const double* next_euler, double* errors) {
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
      const auto read = [&](double* TradeArrays::*array) { return mode.read(array, at); };
      Errors<Number> error{};
      add_trade(error, rules, read(&TradeArrays::supply_access), read(&TradeArrays::market_access),
                typename Mode::TradeMath{});
      if (view.has_tariffs) {
        add_tariff_revenue(error, rules, read(&TradeArrays::demand), read(&TradeArrays::duties),
                           read(&TradeArrays::gdp));
      }
      if (at.has_numeraire()) add_numeraire(error, rules, read(&TradeArrays::numeraire));
      add(equation::price, error[equation::price]);
      add(equation::market, error[equation::market]);
      if (view.has_tariffs || at.has_numeraire()) add(equation::budget, error[equation::budget]);
      if (t == view.years - 1 && !view.holds_horizon) {
        const auto [for_investment, for_saving] = load_each<stock_count>(next_euler + at.stocks_offset());
        add(equation::investment, mode.from_wanted(-for_investment));
        add(equation::saving, mode.from_wanted(-for_saving));
      }
    }
  }
}

[[gnu::flatten]] inline void report(const KernelView& view, double* levels) {
  const std::size_t table = static_cast<std::size_t>(view.years) * view.stride;
  const Rules& rules = *view.rules;
  const Evaluate math;
  for (int block = 0; block < view.blocks; ++block) {
    for (int t = 0; t < view.years; ++t) {
      const Point at{view, block, t};
      const auto x = Values::unknowns(at);
      const Country<Lanes> country = at.country(rules);
      const auto year =
          country_year(rules, country, own_unknowns(x), Values::stocks(at).log_capital, at.at_horizon(), math);
      const auto put = [&](int level, Lanes value) { store(levels + level * table + at.cell(), value); };
      const Lanes price_x = exp(year.market.log_price_x);
      put(reported::gdp, year.market.gdp);
      put(reported::consumption, exp(year.household.log_consumption_per_head + country.household.log_population));
      put(reported::investment, year.investment_spending / price_x);
      put(reported::capital, exp(year.household.log_capital));
      put(reported::next_capital, exp(x[unknown::capital]));
      put(reported::next_assets, country.household.initial_gdp * x[unknown::assets]);
      put(reported::price_consumption, exp(year.market.log_price_c));
      put(reported::price_investment, price_x);
      put(reported::price_intermediates, exp(x[unknown::price]));
      put(reported::price_capital, exp(year.household.log_price_capital));
      put(reported::home_share, load(view.trade.supply + at.cell()) / load(view.trade.supply_access + at.cell()));
      put(reported::tariff_revenue,
          view.has_tariffs ? tariff_revenue(year.demand, load(view.trade.duties + at.cell())) : Lanes{});
      put(reported::produced, exp(x[unknown::produced]));
      put(reported::used, year.intermediates_used);
    }
  }
}

}  // namespace dyntrade::KERNEL_SET
