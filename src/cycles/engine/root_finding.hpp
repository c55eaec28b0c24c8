#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "cycles/engine/number.hpp"

namespace dyntrade::cycles {

/// A zero between two points where `f` has opposite signs, to within `tolerance` (1 + |x|). Nothing if the signs agree
/// or `f` is NaN on the way.
std::optional<double> find_root(const std::function<double(double)>& f, double low, double high,
                                double tolerance = 1e-14);

/// One zero for each change of sign on a grid of `steps` equal steps, in rising order.
std::vector<double> find_roots(const std::function<double(double)>& f, double low, double high, int steps);

struct NewtonOptions {
  /// On the largest residual.
  double tolerance = 1e-12;
  int most_steps = 100;
  /// No unknown moves further in one step.
  double longest_step = 2.0;
};

/// Newton's method with exact derivatives and backtracking. Nothing if it does not reach the tolerance.
std::optional<std::vector<double>> newton(const std::function<std::vector<Number>(const std::vector<Number>&)>& f,
                                          std::vector<double> guess, const NewtonOptions& options = {});

/// The same with forward differences, for residuals such as moments that carry no derivatives. `f` marks a point
/// outside its domain by a NaN.
std::optional<std::vector<double>> newton_by_differences(
    const std::function<std::vector<double>(const std::vector<double>&)>& f, std::vector<double> guess,
    const NewtonOptions& options = {});

}  // namespace dyntrade::cycles
