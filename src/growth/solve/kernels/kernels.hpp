#pragma once

// The pointwise work of the solver, compiled once for each instruction set and chosen at run time.
// Countries come in blocks, one to a lane of a vector register. Array shapes are given in doubles.

#include <array>
#include <cstddef>

#include "dynamics/model/rules.hpp"
#include "growth/model/unknowns.hpp"
#include "growth/solve/kernels/reported.hpp"

namespace dyntrade {

/// What is given for a country, as the rows of KernelView::given.
namespace given {
enum : int { log_population, log_technology, log_productivity_c, log_productivity_x, initial_gdp, anchor, real, count };
}  // namespace given

/// Each [year][stride], or the changes in them. The first three go into the trade sums and the rest come out.
struct TradeArrays {
  double *supply, *demand, *gdp;
  double *supply_access, *market_access, *duties, *numeraire;
};

/// Capital and assets. There are as many Euler equations, so whatever crosses from year to year comes in this number.
inline constexpr int stock_count = unknown::count - unknown::capital;

/// One rank's part of a stacked system.
struct KernelView {
  const Rules* rules;
  int blocks, years, stride;
  /// Whether the last of these years is the horizon.
  bool holds_horizon;
  bool has_tariffs;
  /// How many of these years, from the first, carry a numeraire.
  int numeraire_years;
  /// [regime][block][given::count][lane], and each year's regime.
  const double* given;
  const int* regime;
  /// The point: [block][year][unknown][lane], and the capital and assets before it, [block][stock_count][lane].
  const double* x;
  const double* stocks;
  /// The exponentials taken at the point, for its derivatives: [block][year][exponentials_per_year][lane].
  double* exponentials;
  int exponentials_per_year;
  TradeArrays trade;
};

/// The directions of a year's derivatives: its own unknowns, the stocks that it inherits and those that it leaves.
namespace along {
enum : int {
  produced = unknown::produced,
  price,
  consumption,
  investment,
  capital,
  assets,
  next_capital,
  next_assets,
  count
};
/// Income, prices and the household's year depend on the directions before this one only.
inline constexpr int own_count = assets;
/// The place of a direction's unknown, counted from the year's first unknown.
constexpr int column(int direction) {
  return direction < capital        ? direction
         : direction < next_capital ? direction - unknown::count
                                    : direction - stock_count;
}
}  // namespace along

/// The equations in which countries meet.
namespace coupled {
enum : int { price, market, budget, count };
inline constexpr std::array<int, count> equations{equation::price, equation::market, equation::budget};
/// −1 for the other equations.
constexpr int of_equation(int row) {
  return row == equation::price ? price : row == equation::market ? market : row == equation::budget ? budget : -1;
}
}  // namespace coupled

/// A year's derivatives in the world's system: of its own equations, then of last year's two Euler equations.
namespace world_entry {
constexpr int own(int row, int direction) { return row * along::count + direction; }
constexpr int last_investment(int direction) { return own(equation::count, direction); }
constexpr int last_saving(int direction) { return last_investment(along::own_count) + direction; }
inline constexpr int count = last_saving(along::own_count);
}  // namespace world_entry

/// The recursion is bound by memory, so its factors are stored as floats. Its arithmetic stays in doubles, which keeps
/// the preconditioner a linear map.
using Factor = float;

struct FactorView {
  /// [block][year, last first][Kernels::backward_factors][lane] and [block][year][Kernels::forward_factors][lane]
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
  /// For a household's plan: P_x, 1 + r/P_x − δ, and consumption spending up to a factor common to all years.
  double *price_x, *gross_return, *profile;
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
  /// How many Factors the recursion stores for each country and year.
  int backward_factors, forward_factors;

  /// Each error without its trade terms, and supply, demand and GDP. The first year's EulerSides belong to the rank
  /// before, and go to `first_euler`, [block][stock_count][lane].
  void (*own_terms)(const KernelView&, double* error, double* first_euler);
  /// Adds the trade terms, and subtracts the EulerSides of the year after this rank's last.
  void (*trade_terms)(const KernelView&, const double* next_euler, double* error);
  /// The derivatives of those two along `step`.
  void (*own_slopes)(const KernelView&, const double* step, const double* stocks_step, const TradeArrays& slopes,
                     double* error, double* first_euler);
  void (*trade_slopes)(const KernelView&, const TradeArrays& slopes, const double* next_euler, double* error);
  /// [reported::count][year][stride]
  void (*report)(const KernelView&, double* levels);

  /// The three passes of the Riccati recursion, each over one block. `carried` arrives from the neighbouring years and
  /// leaves for the other side: a matrix, [stock_count²][lane], when factoring, and otherwise [stock_count][lane].
  /// `sums` collect [year][world_entry::count or coupled::count][lane].
  void (*factor)(const KernelView&, const FactorView&, int block, double* carried, double* sums);
  void (*pass_backward)(const KernelView&, const FactorView&, int block, const double* error, double* step,
                        double* carried);
  void (*pass_forward)(const KernelView&, const FactorView&, int block, double* step, double* carried, double* sums);
  /// Adds `change`, [year][unknown], to every country.
  void (*add_to_every_country)(const KernelView&, const double* change, double* step);

  /// In place, on a whole number of vectors: value^(−θ), and exactly 0 where that is too small to matter.
  void (*inverse_power)(double* values, std::size_t count, double theta);

  MarketKernels market;
};

/// The widest set that this processor runs, or the one that DYNTRADE_KERNELS names: portable, avx2 or avx512.
/// Ranks on unlike processors must share one layout, so they pass the `widest` that all of them have.
const Kernels& kernels(int widest = 8);

}  // namespace dyntrade
