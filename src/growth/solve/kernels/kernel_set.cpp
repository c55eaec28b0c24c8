// Compiled once for each instruction set, with KERNEL_SET naming its namespace.

#include "growth/solve/kernels/equation_kernels.hpp"
#include "growth/solve/kernels/market_kernels.hpp"
#include "growth/solve/kernels/sweep_kernels.hpp"

namespace dyntrade::KERNEL_SET {
namespace {

/// Infinities and results near underflow would send exp, log and later products down their slow paths.
void inverse_power(double* values, std::size_t count, double theta) {
  constexpr double largest = 1e300;
  constexpr double lowest_exponent = -500;
  for (std::size_t i = 0; i < count; i += width) {
    const Lanes base = load(values + i);
    const Lanes exponent = base > largest ? splat(2 * lowest_exponent) : -theta * log(base > largest ? splat(1) : base);
    store(values + i, exponent < lowest_exponent ? Lanes{} : exp(exponent < lowest_exponent ? Lanes{} : exponent));
  }
}

}  // namespace

extern const Kernels table;
constexpr Kernels table{
    .name = KERNEL_NAME,
    .width = width,
    .own_terms = [](const KernelView& view, double* error,
                    double* outlook) { own_pass(view, Values{view.trade}, error, outlook); },
    .trade_terms = [](const KernelView& view, const double* next_outlook,
                      double* error) { trade_pass(view, Values{view.trade}, next_outlook, error); },
    .own_slopes =
        [](const KernelView& view, const double* step, const double* stocks_step, const TradeArrays& slopes,
           double* error, double* outlook) {
          own_pass(view, Slopes{slopes, step, stocks_step}, error, outlook);
        },
    .trade_slopes = [](const KernelView& view, const TradeArrays& slopes, const double* next_outlook,
                       double* error) { trade_pass(view, Slopes{slopes}, next_outlook, error); },
    .report = report,
    .factor = factor,
    .sweep_backward = sweep_backward,
    .sweep_forward = sweep_forward,
    .prolong = prolong,
    .inverse_power = inverse_power,
    .market = {produce, reprice, spend, move_wages, move_investment_shares, normalise, load_market, store_market},
};

}  // namespace dyntrade::KERNEL_SET
