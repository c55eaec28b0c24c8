#pragma once

#include <functional>
#include <string>
#include <vector>

#include "data/world_data.hpp"
#include "dynamics/solve/solution.hpp"
#include "newton/progress.hpp"
#include "newton/system.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade {

/// The members of ProgressHooks, a first guess, and a way to keep what was solved.
struct SolveHooks {
  std::function<void(const SolveProgress&)> progress;
  std::function<Pause()> pause;
  std::function<void(const Communicator& holders, const SolveState&)> save;
  /// Its tables may be held by any ranks of the solve.
  const SolveState* resume = nullptr;
  /// On rank 0, an earlier path of the same countries, of any length. A poor one costs time, never accuracy.
  const Paths* first_guess = nullptr;
  EarlierCases* earlier_cases = nullptr;
  /// With sectors, it is given each steady state and path once that is solved, on the ranks that solved it. The caller
  /// may keep the system, to find slopes with `solve_transposed`.
  std::function<void(SolvedSystem)> solved;
};

/// The economy that the data imply under these parameters. Throws InputError for data that no file could have given.
Economy calibrate(const WorldData& data, const Parameters& parameters);

/// Collective. Throws InputError or NoSolution on every rank; never returns an unconverged result.
Solution solve(const Communicator& ranks, Economy economy, const Experiment& experiment, GridShape grid = {},
               const SolveHooks& hooks = {});

/// The same, calibrating first.
Solution solve(const Communicator& ranks, const WorldData& data, const Experiment& experiment, GridShape grid = {},
               const SolveHooks& hooks = {});

/// The same, but the solution stays spread over the ranks: each holds some importers' rows of the economy and some
/// years of the paths. So may the data be, over the same ranks. The functions that take such a solution are collective.
Solution solve_spread(const Communicator& ranks, const WorldData& data, const Experiment& experiment, GridShape grid,
                      const SolveHooks& hooks);

/// Collective. Makes of a spread solution one such as `solve` returns.
Solution gathered(Solution solution);

/// Collective. The balanced-trade steady state once every shock has run its course, on every rank.
Paths solve_steady_state(const Communicator& ranks, const Economy& economy, const Parameters& parameters,
                         const std::vector<Shock>& shocks = {});

}  // namespace dyntrade
