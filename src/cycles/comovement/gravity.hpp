#pragma once

#include <string>
#include <vector>

#include "cycles/comovement/economy.hpp"
#include "cycles/report/report.hpp"

namespace dyntrade::cycles::comovement {

/// What does not depend on trade, by [importer, exporter].
struct Geography {
  struct Dummy {
    std::string name;
    Table values;
  };
  Table distance;
  std::vector<Dummy> dummies;
};

inline constexpr int most_gravity_countries = 300;

/// One sector in one year.
struct GravityData {
  std::vector<std::string> codes;
  /// [importer, exporter], costs included. A zero is left out. Home sales, on the diagonal, are not part of the
  /// paper's estimator.
  Table flows;
  std::vector<double> price_level;
  /// Real, and in total.
  std::vector<double> absorption;
  Geography geography;
};

/// Flows fix costs only up to a common factor. The paper finds it from the countries' `prices`; `home_sales` finds it
/// from observed home sales instead.
enum class CostLevel { prices, home_sales };

/// The paper's two-step estimator: a gravity regression with exporter and importer effects, then the level of costs.
/// The tables are "coefficients", "costs" (a row per exporter) and "countries". Throws NoSolution if a step fails.
Report estimate_trade_costs(const GravityData& data, const Parameters& parameters, CostLevel level);

/// [pair of the countries listed, in the order of the table "pairs"; log distance and the dummies].
Matrix pair_instruments(const Geography& geography);

}  // namespace dyntrade::cycles::comovement
