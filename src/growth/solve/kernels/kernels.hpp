#pragma once

// The pointwise work of the solver, compiled once for each instruction set and chosen at run time.
// Countries come in blocks, one to a lane of a vector register. Array shapes are given in doubles.

#include <cstddef>

#include "growth/model/rules.hpp"

namespace dyntrade {

/// What is given for a country, as the rows of KernelView::given.
namespace given {
enum : int { log_population, log_technology, log_productivity_c, log_productivity_x, initial_gdp, anchor, real, count };
}  // namespace given

/// The levels that the `report` kernel writes.
namespace reported {
enum : int {
  gdp,
  consumption,
  investment,
  capital,
  next_capital,
  next_assets,
  price_consumption,
  price_investment,
  price_intermediates,
  price_capital,
  home_share,
  tariff_revenue,
  produced,
  used,
  count
};
}  // namespace reported

/// Each [year][stride], or the changes in them. The first three go into the trade sums and the rest come out.
struct TradeArrays {
  double *supply, *demand, *gdp;
  double *supply_access, *market_access, *duties, *numeraire;
};

/// One rank's part of a stacked system.
struct KernelView {
  const Rules* rules;
  int blocks, years, stride;
  /// Whether the last of these years is the horizon.
  bool holds_terminal;
  bool has_tariffs;
  /// How many of these years, from the first, carry a numeraire.
  int pinned_years;
  /// [regime][block][given::count][lane], and each year's regime.
  const double* given;
  const int* regime;
  /// The point: [block][year][unknown][lane], and the capital and assets before it, [block][2][lane].
  const double* x;
  const double* stocks;
  /// [block][year][exponentials_per_year][lane]
  double* tape;
  TradeArrays trade;
};

/// Per country and year: the factors of the backward sweep, of the forward sweep and of the restriction.
inline constexpr int backward_factors = 37;
inline constexpr int forward_factors = 12 + 15;
/// The directions of a year's derivatives: its first four unknowns, the stocks it starts with and those it leaves.
inline constexpr int year_directions = 8;
/// A year of the coarse system: each equation along each direction, then the outlook along the first five.
inline constexpr int coarse_entries = equation::count * year_directions + 2 * 5;
/// The equations in which countries meet: price, market and budget.
inline constexpr int coupled_equations = 3;

/// The sweeps are bound by memory, so factors are stored narrow. Their arithmetic stays in doubles, which keeps the
/// preconditioner a linear map.
using Factor = float;

struct FactorView {
  /// [block][year, last first][backward_factors][lane] and [block][year][forward_factors][lane]
  Factor *backward, *forward;
  /// Each [year][stride]: the GDP of a country's bloc, the bloc's sum of the weights of the equation that carries the
  /// numeraire, and Σ_i D_ij demand_i τ_ij/(1 + τ_ij).
  const double *bloc_gdp, *bloc_weight, *duties_paid;
  /// See Numeraire::pull.
  double numeraire_pull = 1;
};

/// The iterate of the paper's algorithms, each [year][stride]. GDP is in KernelView::trade.
struct MarketView {
  /// Whether the household picks capital at given rental rates, as it can at μ = 1 under balanced trade. Otherwise
  /// capital accumulates from the investment shares.
  bool guesses_rentals;
  double *log_gdp, *log_price_m, *log_investment_share;
  /// With one more year at the end. Where rentals are guessed, the capital that firms ask for.
  double* log_capital;
  double *log_price_c, *log_price_x, *consumption, *investment, *produced, *revenue, *next_assets;
};

/// The steps of the paper's algorithms. Those that return a number return the largest error that they found.
struct MarketKernels {
  /// Capital and unit costs, from the first year on.
  void (*produce)(const KernelView&, const MarketView&);
  double (*reprice)(const KernelView&, const MarketView&);
  /// Spending and the demand for intermediates. Where rentals are guessed, also moves them by `step`.
  double (*spend)(const KernelView&, const MarketView&, double step);
  double (*move_wages)(const KernelView&, const MarketView&, double step);
  double (*move_investment_shares)(const KernelView&, const MarketView&, double step);
  /// Divides nominal values by the numeraire, and renews ln GDP.
  void (*normalise)(const KernelView&, const MarketView&);
  /// From the unknowns of the stacked system at KernelView::x, and back.
  void (*load)(const KernelView&, const MarketView&);
  void (*store)(const KernelView&, const MarketView&, double* x);
};

struct Kernels {
  const char* name;
  int width;

  /// The equations without trade, and supply, demand and GDP. Gives the first year's outlook, [block][2][lane].
  void (*own_terms)(const KernelView&, double* error, double* outlook);
  /// Adds the trade terms, and subtracts the outlook of the year after the last.
  void (*trade_terms)(const KernelView&, const double* next_outlook, double* error);
  /// The derivatives of those two along `step`.
  void (*own_slopes)(const KernelView&, const double* step, const double* stocks_step, const TradeArrays& slopes,
                     double* error, double* outlook);
  void (*trade_slopes)(const KernelView&, const TradeArrays& slopes, const double* next_outlook, double* error);
  /// [reported::count][year][stride]
  void (*report)(const KernelView&, double* levels);

  /// The three sweeps work on one block. `link` comes from the neighbouring years and leaves for the other side:
  /// [4][lane] when factoring, [2][lane] otherwise. `sums` gather [year][coarse_entries or coupled_equations][lane].
  void (*factor)(const KernelView&, const FactorView&, int block, double* link, double* sums);
  void (*sweep_backward)(const KernelView&, const FactorView&, int block, const double* error, double* step,
                         double* link);
  void (*sweep_forward)(const KernelView&, const FactorView&, int block, double* step, double* link, double* sums);
  /// Adds `change`, [year][unknown], to every country.
  void (*prolong)(const KernelView&, const double* change, double* step);

  /// In place, on a whole number of vectors: value^(−θ), and exactly 0 where that is too small to matter.
  void (*inverse_power)(double* values, std::size_t count, double theta);

  MarketKernels market;
};

/// The widest set that this processor runs, or the one that DYNTRADE_KERNELS names: portable, avx2 or avx512.
/// Ranks on unlike processors must share one layout, so they pass the `widest` that all of them have.
const Kernels& kernels(int widest = 8);

}  // namespace dyntrade
