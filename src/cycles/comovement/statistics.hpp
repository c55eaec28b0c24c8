#pragma once

#include "cycles/comovement/equilibrium.hpp"
#include "cycles/engine/moments.hpp"
#include "cycles/report/report.hpp"

namespace dyntrade::cycles::comovement {

/// The table "steady_state", with a row for every country.
ReportTable steady_state_table(const Equilibrium& equilibrium);

/// Adds the tables "volatility", "comovement" and "pairs" of the reported countries, and their means as statistics.
void add_moments(Report& report, const Equilibrium& equilibrium, const FirstOrder& solution, const Filter& filter);

/// Adds the table "trade_prices" of the reported countries, and its means as statistics.
void add_trade_prices(Report& report, const Equilibrium& equilibrium, const FirstOrder& solution, const Filter& filter);

/// Adds the regression of the pairs' output correlation on their log trade intensity. `instruments` has a row for each
/// row of "pairs"; if it is not empty, the instrumented slope is added too.
void add_regression(Report& report, const Matrix& instruments);

}  // namespace dyntrade::cycles::comovement
