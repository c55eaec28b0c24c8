#pragma once

#include <functional>
#include <string>

#include "dynamics/solve/problem.hpp"
#include "dynamics/solve/reporting.hpp"
#include "dynamics/solve/solve.hpp"
#include "newton/continuation.hpp"
#include "parallel/rank_grid.hpp"

namespace dyntrade {

/// Problems from an easy one, at share 0, to the one wanted, at share 1.
struct ProblemFamily {
  /// For messages, such as "path".
  std::string name;
  std::function<Problem(double share)> problem;
  /// One-year equilibria: one near the solution, or that a path heads for; and the solution at share 0. Both are null
  /// for the initial steady state, which starts from the calibration.
  const Paths* near = nullptr;
  const Paths* origin = nullptr;
  /// What the share is a share of.
  std::string whole = "the shock";
  /// A path to try first, which only rank 0 need have.
  const Paths* earlier = nullptr;
  /// See Homotopy::is_last.
  bool is_last = false;
};

/// Solves one problem after another, each on its grid of ranks. A model says how its equations are laid out and
/// guessed at. Both solves are collective.
class Solver {
 public:
  virtual ~Solver() = default;

  /// Each gives rank 0 the levels, or throws NoSolution.
  Levels solve_one_year(const ProblemFamily& family);
  Levels solve_path(const ProblemFamily& family);

  const Communicator& ranks() const { return ranks_; }
  /// Right on rank 0.
  SolveStatistics statistics() const;

 protected:
  /// One-year problems are split by countries alone, over `ranks_for_one_year`.
  Solver(const Communicator& ranks, int ranks_for_one_year, const SolverOptions& options, GridShape path_grid,
         const SolveHooks& hooks);

  /// Collective over all the ranks, those that the grid leaves idle included. `whole` is the problem at share 1.
  virtual Levels solve_on(const RankGrid& grid, const ProblemFamily& family, const Problem& whole, bool is_path) = 0;

  /// Collective over the grid. Returns this rank's unknowns. `largest_numeraire` gives this rank's at the solution.
  Buffer follow(const RankGrid& grid, const Homotopy& homotopy, bool is_path,
                const std::function<double()>& largest_numeraire);
  const SolverOptions& options() const { return options_; }

 private:
  Communicator ranks_;
  SolverOptions options_;
  GridShape path_shape_;
  RankGrid year_grid_;
  Continuation continuation_;
};

/// Collective. Subsidies or debts can take a country's whole income, and beyond that point there is no equilibrium.
/// Names such a country in rank 0's levels, or gives nothing.
std::string explain_by_consumption(const Communicator& ranks, const Levels& levels, const Economy& economy);

}  // namespace dyntrade
