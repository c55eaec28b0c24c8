#include "growth/solve/trade_target.hpp"

#include <cmath>

#include <fmt/core.h>

#include "base/error.hpp"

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
  double near = 0;
  double near_gap = rough(0) - target;
  const double direction = near_gap < 0 ? 1 : -1;
  double far = 0;
  double far_gap = near_gap;
  for (double stride = 0.5; far_gap * direction < 0; stride *= 1.5) {
    // Past these, every route is as good as free, or as good as closed.
    if (far > 30 || far < -8) {
      throw InputError(fmt::format("shock.{}.trade_to_gdp = {:g} is out of reach: no cut takes it {} {:.4g} per cent",
                                   shock.name, target, direction > 0 ? "above" : "below", far_gap + target));
    }
    near = far;
    near_gap = far_gap;
    far += direction * stride;
    far_gap = rough(cut_at(far)) - target;
  }
  // False position, halving the weight of an end that stays put.
  for (int step = 0; step < 100 && std::abs(far_gap) > close_enough; ++step) {
    const double next = far - far_gap * (far - near) / (far_gap - near_gap);
    const double gap = rough(cut_at(next)) - target;
    near_gap = gap * far_gap < 0 ? far_gap : near_gap / 2;
    if (gap * far_gap < 0) near = far;
    far = next;
    far_gap = gap;
  }
  if (exact) {
    constexpr double nudge = 1e-4;
    const double slope = (rough(cut_at(far + nudge)) - target - far_gap) / nudge;
    for (int step = 0; step < 20; ++step) {
      far_gap = exact(cut_at(far)) - target;
      if (std::abs(far_gap) <= close_enough) break;
      far -= far_gap / slope;
    }
  }
  if (!(std::abs(far_gap) <= close_enough)) {
    throw NoSolution(fmt::format("no cut found for shock.{}.trade_to_gdp = {:g}: the nearest gives {:.6g}", shock.name,
                                 target, far_gap + target));
  }
  return cut_at(far);
}

}  // namespace dyntrade
