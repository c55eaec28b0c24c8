#include "base/scalar_root.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dyntrade {
namespace {

bool signs_differ(const Probe& a, const Probe& b) { return (a.value < 0) != (b.value < 0); }

}  // namespace

std::optional<double> find_root(const ScalarFunction& f, Probe earlier, Probe latest, const RootOptions& options) {
  // The nearest point at which the sign is not that of `latest`.
  std::optional<double> opposite;
  double last_step = std::numeric_limits<double>::infinity(), step_before = last_step;
  for (int steps = 0;; ++steps) {
    if (std::isnan(earlier.value) || std::isnan(latest.value)) return std::nullopt;
    if (signs_differ(earlier, latest)) opposite = earlier.x;
    const double resolution = options.tolerance * (1 + std::abs(latest.x));
    if (std::abs(latest.value) <= options.close_enough) return latest.x;
    if (opposite && std::abs(*opposite - latest.x) <= resolution) {
      return *opposite == earlier.x && std::abs(earlier.value) < std::abs(latest.value) ? earlier.x : latest.x;
    }
    if (steps == options.most_steps) return std::nullopt;

    double step = -latest.value * (latest.x - earlier.x) / (latest.value - earlier.value);
    if (opposite) {
      const double width = *opposite - latest.x;
      // A step too short to cross the zero would never narrow the bracket from its far side.
      if (std::abs(step) < resolution / 2) step = std::copysign(resolution / 2, width);
      const bool inside = step / width > 0 && step / width < 1;
      if (!inside || !(std::abs(step) < std::abs(step_before) / 2)) step = width / 2;
      step_before = std::exchange(last_step, step);
    } else {
      step = std::clamp(step, -options.longest_step, options.longest_step);
      if (!std::isfinite(step)) return std::nullopt;
    }
    earlier = std::exchange(latest, {latest.x + step, f(latest.x + step)});
  }
}

std::optional<double> find_root(const ScalarFunction& f, double low, double high, double tolerance) {
  const Probe first{low, f(low)}, second{high, f(high)};
  if (first.value == 0) return low;
  if (second.value == 0) return high;
  if (!signs_differ(first, second)) return std::nullopt;
  return find_root(f, first, second, {.tolerance = tolerance});
}

}  // namespace dyntrade
