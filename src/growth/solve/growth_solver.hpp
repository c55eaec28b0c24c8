#pragma once

#include <functional>
#include <string>

#include "dynamics/solve/problem.hpp"
#include "dynamics/solve/solve.hpp"
#include "growth/solve/layout.hpp"
#include "newton/continuation.hpp"

namespace dyntrade {

/// The growth model's side of a Homotopy: problems from an easy one, at share 0, to the one wanted, at share 1.
struct ProblemFamily {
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

/// Lays each problem of the growth model out on a grid of ranks, chooses the method, and hands both to Continuation.
/// Both solves are collective.
class Solver {
 public:
  Solver(const Communicator& ranks, int countries, const SolverOptions& options, GridShape path_grid,
         const SolveHooks& hooks);

  /// Each gives the tables of `reported` on rank 0, or throws NoSolution.
  std::vector<Table> solve_one_year(const ProblemFamily& family);
  std::vector<Table> solve_path(const ProblemFamily& family);

  const Communicator& ranks() const { return ranks_; }
  /// Right on rank 0.
  SolveStatistics statistics() const;

 private:
  std::vector<Table> solve_on(const RankGrid& grid, const ProblemFamily& family, const Problem& whole, bool is_path);

  Communicator ranks_;
  SolverOptions options_;
  GridShape path_shape_;
  RankGrid year_grid_;
  Continuation continuation_;
  /// Whether an earlier problem had countries that hardly trade, so that the next is likely to have them too.
  bool met_thin_trade_ = false;
};

}  // namespace dyntrade
