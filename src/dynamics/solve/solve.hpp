#pragma once

#include <functional>
#include <string>
#include <vector>

#include "data/world_data.hpp"
#include "dynamics/solve/solution.hpp"
#include "newton/progress.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade {

/// The members of ProgressHooks, and a first guess. All are called or read on rank 0 alone.
struct SolveHooks {
  std::function<void(const SolveProgress&)> progress;
  std::function<Pause()> pause;
  std::function<void(const SolveState&)> save;
  const SolveState* resume = nullptr;
  /// An earlier path of the same countries, of any length. A poor one costs time, never accuracy.
  const Paths* first_guess = nullptr;
};

/// The economy that the data imply under these parameters. Throws InputError for data that no file could have given.
Economy calibrate(const WorldData& data, const Parameters& parameters);

/// Collective. Throws InputError or NoSolution on every rank; never returns an unconverged result.
Solution solve(const Communicator& ranks, Economy economy, const Experiment& experiment, GridShape grid = {},
               const SolveHooks& hooks = {});

/// The same, calibrating first.
Solution solve(const Communicator& ranks, const WorldData& data, const Experiment& experiment, GridShape grid = {},
               const SolveHooks& hooks = {});

/// Collective. The balanced-trade steady state once every shock has run its course, on every rank.
Paths solve_steady_state(const Communicator& ranks, const Economy& economy, const Parameters& parameters,
                         const std::vector<Shock>& shocks = {});

}  // namespace dyntrade
