#pragma once

#include <vector>

#include "cycles/engine/first_order.hpp"

namespace dyntrade::cycles {

/// A linear filter on a series that is infinite in both directions.
class Filter {
 public:
  static Filter none() { return Filter({1.0}, false); }
  /// The cyclical part.
  static Filter hodrick_prescott(double smoothing = 1600.0);
  /// Passes cycles between `shortest` and `longest` periods long.
  static Filter baxter_king(double shortest = 6.0, double longest = 32.0, int lags = 12);

  /// The autocovariance of filtered white noise, which is all that second moments depend on.
  double overlap(int lag) const;
  /// The last lag at which `overlap` is not zero.
  int reach() const { return static_cast<int>(overlap_.size()) - 1; }
  bool removes_trend() const { return removes_trend_; }

 private:
  Filter(std::vector<double> overlap, bool removes_trend);

  std::vector<double> overlap_;
  bool removes_trend_;
};

/// Baxter and King's weights on lags 0 to `lags`; the leads have the same.
std::vector<double> baxter_king_weights(double shortest, double longest, int lags);

/// Population covariances of the filtered series: entry (i, j) pairs series i with series j `lag` periods earlier.
/// With a unit root they exist only under a filter; otherwise this throws NoSolution.
Matrix covariance(const FirstOrder& solution, const std::vector<Number>& series, const Filter& filter, int lag = 0);

/// `covariance` at each lag from 0 to `last_lag`, for little more than the cost of one. Throws NoSolution if the
/// solution has a unit root.
std::vector<Matrix> autocovariances(const FirstOrder& solution, const std::vector<Number>& series, const Filter& filter,
                                    int last_lag);

/// Standard deviations and correlations of the filtered series, by their place in `series`.
class Moments {
 public:
  Moments(const FirstOrder& solution, const std::vector<Number>& series, const Filter& filter);
  explicit Moments(Matrix covariances);

  /// 0 for a series that moves less than 3e-8 times as much as the most volatile one, and so may be rounding error.
  double sd(int series) const;
  /// NaN, for undefined, if either series does not move.
  double correlation(int first, int second) const;
  const Matrix& covariances() const { return covariances_; }

 private:
  Matrix covariances_;
  double noise_ = 0.0;
};

}  // namespace dyntrade::cycles
