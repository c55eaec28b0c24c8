#pragma once

#include <functional>
#include <string>

#include "newton/attempt.hpp"
#include "newton/neighbours.hpp"
#include "newton/newton.hpp"
#include "newton/progress.hpp"
#include "newton/statistics.hpp"
#include "newton/system.hpp"

namespace dyntrade {

/// A family of systems that runs from an easy one, at share 0, to the one wanted, at share 1.
struct Homotopy {
  /// For messages: what is being solved, such as "path", and what the share is a share of.
  std::string name;
  std::string whole = "the shock";
  /// No path follows this one, so no checkpoint will need its solution.
  bool is_last = false;
  /// False where `guess` is known not to be the solution itself, as it is where a shock changes nothing.
  bool guess_may_be_exact = true;
  /// Builds the system at a share. The caller owns it, and need keep only the latest.
  std::function<NonlinearSystem&(double share)> system;
  /// This rank's part of a first guess at share 1, and of one at share 0.
  std::function<Buffer()> guess, origin;
  /// Optional, and called on rank 0 alone. A table for NonlinearSystem::scatter, tried before `guess` unless empty.
  std::function<Table()> earlier_result;
  /// Optional. Solves the latest system in place of plain Newton's method.
  std::function<AttemptResult(Buffer& x, const AttemptOptions&)> method;
  /// Optional and collective. A sentence on why there may be no solution, given the last one found and its share.
  /// It may be empty.
  std::function<std::string(double share, const Buffer& x)> explain_failure;
  /// Where continuation stalls, this may change the systems between the two ends. It says whether it did.
  std::function<bool()> take_detour;
};

/// What the cases of a sweep hand on to each other.
struct EarlierCases {
  Neighbours neighbours;
  NewtonSolvers solvers;
};

/// Solves one homotopy after another, and keeps the counts and the checkpoint's content for all of them.
///
/// It tries share 1 first. Where that fails it starts from share 0, and doubles or halves its stride as attempts
/// succeed or fail. Each guess continues the line through the last two solutions. Both solves are collective over
/// `ranks`, the ranks of the homotopy's systems. They return this rank's part of the solution, at which the latest
/// system has been evaluated, or throw NoSolution.
class Continuation {
 public:
  /// `max_newton_steps` is for one attempt at a path.
  Continuation(double tolerance, int max_newton_steps, ProgressHooks hooks = {});

  /// For a steady state or other small problem. It is solved to at least 1e-11, is neither counted nor saved, and
  /// takes the PETSc options that begin with `-steady_`.
  Buffer solve_one_year(const Communicator& ranks, const Homotopy& homotopy);
  /// For a path, which is the next stage of the checkpoint. Every path must have the same ranks.
  Buffer solve_path(const Communicator& ranks, const Homotopy& homotopy);

  /// The residual and the counts, which are right on rank 0.
  const SolveStatistics& statistics() const { return statistics_; }

 private:
  class Attempts;

  double tolerance_;
  int max_newton_steps_;
  ProgressHooks hooks_;
  NewtonSolvers one_year_solvers_;
  SolveStatistics statistics_;
  /// Kept only where there is a hook to save it.
  SolveState state_;
  std::size_t paths_begun_ = 0;
};

}  // namespace dyntrade
