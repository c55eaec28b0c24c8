#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "cycles/engine/number.hpp"

namespace dyntrade::cycles {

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
