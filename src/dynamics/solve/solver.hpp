#pragma once

#include <functional>
#include <optional>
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
  /// For a path, where it is known: the one-year equilibrium with the opening capital and all the shocks.
  const Paths* on_impact = nullptr;
  /// The first year of the next path, where that takes over from this one.
  std::optional<int> next_surprise = std::nullopt;
};

/// What one rank of a grid has of a solution. The tables hold its years, and have columns for its countries alone.
struct OwnLevels {
  Levels levels;
  Slice countries;
};

/// Solves one problem after another, each on its grid of ranks. A model says how its equations are laid out and
/// guessed at. Both solves are collective.
class Solver {
 public:
  virtual ~Solver() = default;

  /// Each gives every rank whole years of the levels, or throws NoSolution. A path's years are dealt out as those of
  /// the whole horizon would be, so that the paths of one solve fit together.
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
  /// Its economy holds the rows of this rank's countries.
  virtual OwnLevels solve_on(const RankGrid& grid, const ProblemFamily& family, const Problem& whole, bool is_path) = 0;

  /// The parts of a homotopy that do not depend on the model.
  static Homotopy outline(const ProblemFamily& family, bool is_path);
  /// Collective over the grid. Returns this rank's unknowns. `largest_numeraire` gives this rank's at the solution.
  Buffer follow(const RankGrid& grid, const Homotopy& homotopy, bool is_path,
                const std::function<double()>& largest_numeraire);
  /// Gives a solved system to SolveHooks::solved, where there is one. It must refer to nothing of the solve.
  void hand_on(SolvedSystem solved) const;
  const SolverOptions& options() const { return options_; }

 private:
  Levels solve(const RankGrid& grid, const ProblemFamily& family, bool is_path);

  Communicator ranks_;
  SolverOptions options_;
  std::function<void(SolvedSystem)> solved_;
  GridShape path_shape_;
  RankGrid year_grid_;
  /// The state to resume from, where it had to be moved off ranks that the grid leaves idle.
  SolveState moved_state_;
  Continuation continuation_;
};

/// Collective. Subsidies or debts can take a country's whole income, and inputs can cost as much as its whole output.
/// Beyond either point there is no equilibrium. Names such a country in any rank's levels, or gives nothing.
std::string explain_by_lost_income(const Communicator& ranks, const OwnLevels& own, const Problem& problem);

}  // namespace dyntrade
