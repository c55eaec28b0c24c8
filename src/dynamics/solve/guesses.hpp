#pragma once

// The parts of a first guess that concern households and capital, and so serve every dynamic model.

#include <vector>

#include "dynamics/model/paths.hpp"
#include "dynamics/solve/problem.hpp"

namespace dyntrade {

/// A household's two unknowns in one year of an equilibrium: ln E_c, and the v of households.hpp.
struct SpendingGuess {
  double log_consumption, investment;
};
SpendingGuess spending_in(const Paths& paths, int row, int country, const Rules& rules);

/// A guess of ln K, as weights on two gaps. It starts at the opening stock, closes the gap from there to the initial
/// steady state, and covers the way from the initial steady state to the new one.
struct CapitalProgress {
  double opening_gap_closed = 0;
  double way_covered = 0;

  /// Each year ln K moves 4% of the way to a steady state that itself moves as the shocks come in.
  CapitalProgress a_year_later(double shocks_done) const {
    constexpr double speed = 0.04;
    return {opening_gap_closed + speed * (1 - opening_gap_closed), way_covered + speed * (shocks_done - way_covered)};
  }
  double log_capital(double opening, double old_steady_state, double new_steady_state) const {
    return opening + opening_gap_closed * (old_steady_state - opening) +
           way_covered * (new_steady_state - old_steady_state);
  }
};

/// A path from the problem's opening capital towards `destination`, a balanced steady state.
class PathGuess {
 public:
  PathGuess(const Problem& problem, const Paths& initial, const Paths& destination);

  struct Year {
    /// How far every unknown has moved from the initial steady state to the new one, capital's effects aside.
    double shocks_done;
    /// ln K of next year.
    double log_next_capital;
    /// To be added to the logs of goods' prices, which are higher while capital is below the steady state's.
    double log_scarcity;
    /// To be added to the logs of all nominal values.
    double log_price_level;
    /// How much is left of what sets the equilibrium on impact apart from the guess at it.
    double impact_left;
  };
  /// Row 0 is the problem's first year.
  Year at(int row, int country) const;
  /// The guess at the equilibrium with the opening capital and all the shocks.
  Year on_impact(int country) const {
    return {1, opening_[country], alpha_ * (after_[country] - opening_[country]), 0, 0};
  }

 private:
  struct Common {
    double shocks_done;
    CapitalProgress at_start, at_end;
    double log_price_level;
  };
  std::vector<Common> years_;
  std::vector<double> opening_, before_, after_;
  double alpha_;
};

/// One year of an earlier result, as a guess at a year of a problem. The last is repeated where it is the shorter.
struct EarlierYear {
  int row;
  /// To be added to the logs of its nominal values, since with a bond the price level floats to keep λ constant.
  double log_price_level;
  /// By country: ln K and A over initial GDP, both of next year.
  std::vector<double> log_next_capital, next_assets;
};
std::vector<EarlierYear> earlier_years(const Paths& earlier, const Problem& problem);

}  // namespace dyntrade
