#pragma once

// Where one block's year is in each array of a KernelView.

#include "growth/solve/equation_parts.hpp"
#include "growth/solve/kernels/dual.hpp"
#include "growth/solve/kernels/kernels.hpp"

namespace dyntrade::KERNEL_SET {

template <std::size_t Count>
std::array<Lanes, Count> load_each(const double* from) {
  std::array<Lanes, Count> values;
#pragma GCC unroll 64
  for (std::size_t i = 0; i < Count; ++i) values[i] = load(from + i * width);
  return values;
}

template <std::size_t Count>
void store_each(double* to, const std::array<Lanes, Count>& values) {
#pragma GCC unroll 64
  for (std::size_t i = 0; i < Count; ++i) store(to + i * width, values[i]);
}

inline void prefetch(const double* from, int fields = 1) {
  constexpr int per_cache_line = 8;
  for (int i = 0; i < fields * width; i += per_cache_line) __builtin_prefetch(from + i);
}

struct Point {
  const KernelView& view;
  int block;
  int year;

  /// In an array of [block][year][fields][lane].
  std::size_t offset(int fields) const {
    return (static_cast<std::size_t>(block) * view.years + year) * fields * width;
  }
  /// In an array of [year][stride].
  std::size_t cell() const { return static_cast<std::size_t>(year) * view.stride + block * width; }

  /// The same with the years reversed, for what is read from the last year to the first.
  std::size_t backward_offset(int fields) const { return Point{view, block, view.years - 1 - year}.offset(fields); }
  /// Some years on, or back, within this rank's. The processor cannot foresee steps backwards or a row apart.
  Point soon(int direction) const {
    const int later = year + 6 * direction;
    return {view, block, later < 0 ? 0 : later < view.years ? later : view.years - 1};
  }

  bool at_horizon() const { return view.holds_horizon && year == view.years - 1; }
  bool has_numeraire() const { return year < view.numeraire_years; }
  double* exponentials() const { return view.exponentials + offset(view.exponentials_per_year); }

  Lanes given_value(int row) const {
    return load(view.given +
                ((static_cast<std::size_t>(view.regime[year]) * view.blocks + block) * given::count + row) * width);
  }
  Lanes real() const { return given_value(given::real); }
  Country<Lanes> country(const Rules& rules) const {
    return {.household = {.alpha = splat(rules.alpha),
                          .log_rho = splat(rules.log_investment_share),
                          .log_population = given_value(given::log_population),
                          .initial_gdp = given_value(given::initial_gdp),
                          .anchor = given_value(given::anchor)},
            .log_technology = given_value(given::log_technology),
            .log_productivity_c = given_value(given::log_productivity_c),
            .log_productivity_x = given_value(given::log_productivity_x)};
  }

  /// In an array of [block][stock_count][lane].
  std::size_t stocks_offset() const { return static_cast<std::size_t>(block) * stock_count * width; }
  /// The capital and assets with which the year starts, from a vector of unknowns and the stocks before it.
  Stocks<Lanes> stocks(const double* unknowns, const double* before) const {
    const double* capital =
        year == 0 ? before + stocks_offset() : unknowns + offset(unknown::count) - stock_count * width;
    return {load(capital), load(capital + width)};
  }
};

template <class N>
OwnUnknowns<N> own_unknowns(const std::array<N, unknown::count>& x) {
  return {x[unknown::produced], x[unknown::price], x[unknown::consumption], x[unknown::investment]};
}

}  // namespace dyntrade::KERNEL_SET
