#pragma once

#include <optional>
#include <string>
#include <vector>

#include "dynamics/model/experiment.hpp"
#include "dynamics/model/welfare.hpp"
#include "newton/statistics.hpp"

namespace dyntrade {

/// A converged equilibrium. Every rank holds all of it but the year-by-year `path` of each outcome, which is on
/// rank 0 alone. The program's own solves leave more of it spread over the ranks: see solve_spread.
struct Solution {
  Economy economy;
  /// As solved: a cut given by `trade_to_gdp` has its size filled in.
  Experiment experiment;
  Paths initial_steady_state;
  /// With surprises, the path lived.
  Outcome outcome;
  /// Present where year 1 is no steady state: gains are then measured against it.
  std::optional<Outcome> no_shock;
  Welfare welfare;
  SolveStatistics statistics;
  /// What each shock did, in words.
  std::vector<std::string> shock_sentences;
  std::vector<std::string> warnings;
};

}  // namespace dyntrade
