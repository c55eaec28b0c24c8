// Compiled once for each instruction set, with KERNEL_SET naming its namespace.

#include "growth/solve/kernels/equation_kernels.hpp"
#include "growth/solve/kernels/market_kernels.hpp"
#include "growth/solve/kernels/riccati_kernels.hpp"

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
    .backward_factors = factors_in<BackwardFactors>,
    .forward_factors = factors_in<ForwardFactors>,
    .own_terms = [](const KernelView& view, double* error,
                    double* first_euler) { own_pass(view, Values{view.trade}, error, first_euler); },
    .trade_terms = [](const KernelView& view, const double* next_euler,
                      double* error) { trade_pass(view, Values{view.trade}, next_euler, error); },
    .own_slopes =
        [](const KernelView& view, const double* step, const double* stocks_step, const TradeArrays& slopes,
           double* error, double* first_euler) {
          own_pass(view, Slopes{slopes, step, stocks_step}, error, first_euler);
        },
    .trade_slopes = [](const KernelView& view, const TradeArrays& slopes, const double* next_euler,
                       double* error) { trade_pass(view, Slopes{slopes}, next_euler, error); },
    .report = report,
    .factor = factor,
    .pass_backward = pass_backward,
    .pass_forward = pass_forward,
    .add_to_every_country = add_to_every_country,
    .inverse_power = inverse_power,
    .market = {produce, reprice, spend, move_wages, move_investment_shares, normalise, load_market, store_market},
};

}  // namespace dyntrade::KERNEL_SET
