#pragma once

#include <span>
#include <string>
#include <vector>

#include "dynamics/model/economy.hpp"
#include "dynamics/model/parameters.hpp"
#include "dynamics/shocks/shock.hpp"

namespace dyntrade {

/// Year 1's stocks. The default is the initial steady state with no foreign assets.
struct InitialPosition {
  /// Take capital from Economy::capital_output_ratio.
  bool capital_from_data = false;
  /// By country, a multiple of steady-state capital (or of the data's); empty means 1 everywhere.
  std::vector<double> capital_multiple;
  /// By country, a share of year-1 world GDP; empty means none.
  std::vector<double> assets;

  bool is_steady_state() const;
};

enum class Method { newton, tatonnement };

struct SolverOptions {
  Method method = Method::newton;
  int horizon = 150;
  double tolerance = 1e-10;
  /// For one attempt; when they run out, the solver continues in the size of the shock.
  int max_newton_steps = 25;
};

/// Countries whose results are also reported together. `members` are in order.
struct CountryGroup {
  std::string name;
  std::vector<int> members;
};

/// Everything that a solve needs besides the economy.
struct Experiment {
  Parameters parameters;
  std::vector<Shock> shocks;
  InitialPosition initial;
  SolverOptions solver;
  /// The calendar year of year 1, for messages and results. The years of `shocks` always count from 1.
  int first_year = 1;
  /// They change nothing that is solved.
  std::vector<CountryGroup> groups = {};

  int calendar_year(int year) const { return year + first_year - 1; }
  /// Such as "2026", or "year 2" where years count from 1.
  std::string year_name(int year) const {
    return (first_year == 1 ? "year " : "") + std::to_string(calendar_year(year));
  }
};

/// Throws InputError for a parameter or a solver option out of its range.
void check_ranges(const Experiment& experiment);

/// Throws InputError where the parts do not fit together: a shock still changing at the horizon, assets that do not
/// sum to zero, and the like. It checks the ranges and the economy too. Returns warnings.
std::vector<std::string> check_experiment(const Economy& economy, const Experiment& experiment);

/// Throws InputError unless `wealth`, by country, sums to zero within each group of countries that will never again
/// trade with the others from `year` on, which the message shows as it is.
void require_settled_debts(const Economy& economy, const std::vector<int>& blocs, std::span<const double> wealth,
                           int year);

/// A bound on how many runs of years with the same trade costs there are.
int count_cost_regimes(const Experiment& experiment);

}  // namespace dyntrade
