#pragma once

#include <string>
#include <vector>

#include "base/table.hpp"

namespace dyntrade {

/// The iceberg cost that calibration gives a route with no trade.
inline constexpr double prohibitive_cost = 1e8;

/// What each country is endowed with.
struct Fundamentals {
  std::vector<double> population;
  std::vector<double> technology;                ///< T
  std::vector<double> productivity_consumption;  ///< A_c
  std::vector<double> productivity_investment;   ///< A_x
};

/// A calibrated world before any shock.
struct Economy {
  std::vector<std::string> iso;
  std::vector<std::string> name;
  Fundamentals fundamentals;
  /// d, [importer, exporter].
  Table iceberg;
  /// Where the search for the initial steady state starts: GDP in any one unit, and home shares.
  std::vector<double> gdp_guess;
  std::vector<double> home_share_guess;
  /// The value of capital over GDP in the data; empty where the data lack it.
  std::vector<double> capital_output_ratio;

  int countries() const { return static_cast<int>(iso.size()); }
};

}  // namespace dyntrade
