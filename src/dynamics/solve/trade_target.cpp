#include "dynamics/solve/trade_target.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/scalar_root.hpp"

namespace dyntrade {
namespace {

/// In points of trade over GDP.
constexpr double close_enough = 1e-7;

/// The search runs over the depth −ln(1 − cut), in which trade is far closer to linear.
double cut_at(double depth) { return -std::expm1(-depth); }

}  // namespace

double cut_for_trade_target(const Shock& shock, const std::function<double(double)>& rough,
                            const std::function<double(double)>& exact) {
  const double target = *shock.trade_to_gdp;
  Probe latest;
  const auto gap_of = [&](const std::function<double(double)>& trade) {
    return [&](double depth) {
      latest = {depth, trade(cut_at(depth)) - target};
      return latest.value;
    };
  };
  const ScalarFunction rough_gap = gap_of(rough);
  const auto search = [&](const ScalarFunction& gap, Probe earlier, int most_steps) {
    if (find_root(gap, earlier, latest, {.close_enough = close_enough, .longest_step = 2, .most_steps = most_steps}))
      return;
    throw NoSolution(fmt::format("no cut found for shock.{}.trade_to_gdp = {:g}: the nearest gives {:.6g}", shock.name,
                                 target, latest.value + target));
  };

  const double direction = rough_gap(0) < 0 ? 1 : -1;
  Probe earlier = latest;
  for (double stride = 0.5; latest.value * direction < 0; stride *= 1.5) {
    // Past these, every route is as good as free, or as good as closed.
    if (latest.x > 30 || latest.x < -8) {
      throw InputError(fmt::format("shock.{}.trade_to_gdp = {:g} is out of reach: no cut takes it {} {:.4g} per cent",
                                   shock.name, target, direction > 0 ? "above" : "below", latest.value + target));
    }
    earlier = latest;
    rough_gap(earlier.x + direction * stride);
  }
  search(rough_gap, earlier, 100);
  if (!exact) return cut_at(latest.x);

  // The exact measure is costly, so its first step takes its slope from the rough one.
  constexpr double nudge = 1e-4;
  const Probe rough_root = latest;
  const double slope = (rough_gap(rough_root.x + nudge) - rough_root.value) / nudge;
  const ScalarFunction exact_gap = gap_of(exact);
  if (std::abs(exact_gap(rough_root.x)) > close_enough) {
    earlier = latest;
    exact_gap(earlier.x - earlier.value / slope);
    search(exact_gap, earlier, 20);
  }
  return cut_at(latest.x);
}

}  // namespace dyntrade
