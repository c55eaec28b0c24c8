#pragma once

#include "cycles/customer_capital/calibration.hpp"
#include "cycles/customer_capital/statistics.hpp"
#include "cycles/report/path_tables.hpp"

namespace dyntrade::cycles::customer_capital {

/// Goes with every result.
inline constexpr const char* unverified_note =
    "Unverified, recalled from the article and checked against no document: the defaults of beta, sigma, "
    "separation_rate, markup, hours, import_share and marketing_share; the form of utility; that theta is fitted to "
    "sd_px_over_sd_x; the definition of the short-run elasticity; set B's persistence. Assumed: the definition of net "
    "exports, how the TFP figures map into shocks, and the meaning of switched marketing.";

struct Request {
  std::string title;
  CalibrationRequest calibration;
  /// The rate that the liberalisation removes, and the quarters of its table.
  double tariff = 0.01;
  int tariff_quarters = 120;
  PathOptions paths;
  Filter filter = appendix_filter();
  FirstOrderOptions solver;
};

/// Calibrates and solves, and reports the parameters, the statistics, the paths and the tariff experiment.
Report analyse(const Request& request);

}  // namespace dyntrade::cycles::customer_capital
