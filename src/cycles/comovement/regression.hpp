#pragma once

#include <cmath>
#include <vector>

#include "cycles/engine/linear_algebra.hpp"

namespace dyntrade::cycles::comovement {

/// y = intercept + slope x. What the data cannot determine is NaN.
struct Line {
  double intercept = NAN;
  double slope = NAN;
  /// Robust to heteroskedasticity (White's, without a small-sample correction).
  double slope_error = NAN;
  double r2 = NAN;
  int observations = 0;
};

/// Least squares on the points where both are finite.
Line fit_line(const std::vector<double>& x, const std::vector<double>& y);

/// The least-squares slope is the sum of each y times its weight, which is 0 where x is not finite.
std::vector<double> slope_weights(std::vector<double> x);

/// Two-step efficient GMM. `instruments` is [point, instrument], without the constant; those that add nothing to the
/// ones before them are left out.
Line fit_line(const std::vector<double>& x, const std::vector<double>& y, const Matrix& instruments);

}  // namespace dyntrade::cycles::comovement
