#pragma once

#include <vector>

#include "cycles/customer_capital/equations.hpp"
#include "cycles/engine/moments.hpp"
#include "cycles/report/report.hpp"

namespace dyntrade::cycles::customer_capital {

/// Throws NoSolution unless the model has a steady state and one solution around it.
struct Solved {
  explicit Solved(const Parameters& given, const FirstOrderOptions& options = {});

  Parameters parameters;
  SteadyState steady;
  World world;
  FirstOrder solution;
  Accounts home;
  Accounts foreign;
};

/// Of d/f to a lasting common tariff. It is γ, except under the static friction, whose cost never wears off.
double long_run_elasticity(const Solved& solved);

/// Hodrick-Prescott with smoothing 1600, which the targets are stated under.
const Filter& appendix_filter();

/// The rows of the appendix's Tables 6 and 7, then those of measured TFP and of the retail price gap. All but the
/// autocorrelation are population moments under the filter.
std::vector<Statistic> statistics(const Solved& solved, const Filter& filter = appendix_filter());

/// The statistic of that name.
double value_of(const std::vector<Statistic>& statistics, std::string_view name);

/// Both countries remove a common tariff for good, without warning, in quarter 1.
struct Liberalisation {
  Liberalisation(const Solved& solved, double tariff, int quarters);

  /// [quarter - 1, series]: log changes in f/d, imports, GDP, consumption, investment and hours.
  Matrix paths;
  /// Of ln(f/d).
  double long_run_change;

  double share_done(int quarter) const { return paths(quarter - 1, 0) / long_run_change; }
  /// The first in which half is done; NaN if none is.
  double half_way_quarter() const;
};

}  // namespace dyntrade::cycles::customer_capital
