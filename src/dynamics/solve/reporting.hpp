#pragma once

// From the solver's floating price level to the units in which results are given.

#include <vector>

#include "dynamics/model/paths.hpp"
#include "dynamics/solve/problem.hpp"

namespace dyntrade {

/// A solution in the solver's floating units.
struct Levels {
  /// Every field but those that come from the accounts.
  Paths paths;
  /// [year, country]: the stocks that each year leaves to the next.
  Table next_capital, next_assets;
};

/// The state in which a path begins, by country.
struct Opening {
  int year = 1;
  /// One year of an equilibrium, of which only the stocks, the assets and the interest rate count.
  Paths state;
  /// (1 + q) A, in units of this year's world GDP.
  std::vector<double> wealth;
};

struct ReportedPath {
  Paths paths;
  /// [year, country]: the solver's nominal values over the reported ones.
  Table price_level;
};

// These three are collective over the holders of the years.

ReportedPath report_path(Levels levels, const Problem& problem, const Opening& opening);

/// A steady state in which assets, if `with_assets`, earn the pegged rate and finance each country's trade deficit.
/// Every rank gets all of it.
Paths report_one_year(Levels levels, const Problem& problem, bool with_assets);

/// The state that `path`, which began in `first_year`, hands to a surprise in `year`. `blocs` are the groups that
/// will never trade with each other from then on.
Opening opening_at(const ReportedPath& path, int first_year, int year, const std::vector<int>& blocs);

}  // namespace dyntrade
