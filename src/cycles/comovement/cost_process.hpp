#pragma once

#include <cmath>
#include <vector>

#include "cycles/comovement/economy.hpp"

namespace dyntrade::cycles::comovement {

/// One route's log cost in one sector, less the common trend, in every year.
struct CostSeries {
  int route = 0;
  int sector = 0;
  std::vector<double> values;
};

/// What the series cannot determine is NaN.
struct CostProcess {
  /// The paper's summary: means over the series, after the Hodrick-Prescott filter.
  double filtered_sd = NAN;
  double filtered_autocorrelation = NAN;
  /// The quarterly process. Its correlations are the paper's: means over pairs of the filtered series' innovations. The
  /// filter removes most persistence, so persistence and size come from the unfiltered series' changes over one and
  /// two years, with each year taken as the mean of four quarters.
  ShockProcess quarterly{NAN, NAN, NAN, NAN, NAN};
  /// Whether those changes fit no persistence between 0 and 1, so that it is at one end.
  bool at_bound = false;
};

/// The series must be equally long, and must move.
CostProcess estimate_cost_process(const std::vector<CostSeries>& series, double smoothing);

}  // namespace dyntrade::cycles::comovement
