#pragma once

#include <functional>
#include <optional>
#include <string>

#include "growth/solve/layout.hpp"
#include "growth/solve/problem.hpp"
#include "growth/solve/solve.hpp"

namespace dyntrade {

/// A family of problems that runs from an easy one, at share 0, to the one wanted, at share 1.
struct Homotopy {
  /// For messages, such as "path".
  std::string name;
  std::function<Problem(double share)> problem;
  /// First guesses at share 1 and at share 0.
  UnknownsAt guess, origin;
  /// Tried before `guess` where it gives a table; called on rank 0 alone.
  std::function<Table()> earlier_result;
  /// What the share is a share of.
  std::string whole = "the shock";
};

/// Solves one problem after another on a group of ranks, keeping the counts and the checkpoint's content.
/// Every method is collective.
class Solver {
 public:
  Solver(const Communicator& ranks, int countries, const SolverOptions& options, GridShape path_grid,
         const SolveHooks& hooks);

  /// Each gives the tables of `reported` on rank 0, or throws NoSolution.
  std::vector<Table> solve_one_year(const Homotopy& homotopy);
  std::vector<Table> solve_path(const Homotopy& homotopy);

  const Communicator& ranks() const { return ranks_; }
  const SolverOptions& options() const { return options_; }
  const SolveHooks& hooks() const { return hooks_; }
  /// Right on rank 0.
  const SolveStatistics& statistics() const { return statistics_; }

 private:
  class Walk;

  Communicator ranks_;
  SolverOptions options_;
  const SolveHooks& hooks_;
  GridShape path_shape_;
  RankGrid year_grid_;
  SolveStatistics statistics_;
  /// On rank 0, where there is a hook to save it.
  SolveState state_;
  std::size_t paths_begun_ = 0;
};

}  // namespace dyntrade
