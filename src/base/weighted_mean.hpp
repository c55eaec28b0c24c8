#pragma once

#include <algorithm>
#include <limits>

namespace dyntrade {

/// A mean of rates, weighted by trade. Where there is no trade at all, the rates count alike.
struct WeightedMean {
  double weighted_sum = 0, weight = 0, sum = 0, count = 0;
  double lowest = std::numeric_limits<double>::infinity(), highest = -lowest;

  void add(double value, double its_weight) {
    weighted_sum += its_weight * value;
    weight += its_weight;
    sum += value;
    count += 1;
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
  }
  /// The mean of equal values is that value to the last digit, and the mean of none is 0.
  double mean() const {
    if (count == 0) return 0;
    return std::clamp(weight > 0 ? weighted_sum / weight : sum / count, lowest, highest);
  }
};

}  // namespace dyntrade
