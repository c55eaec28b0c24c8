#pragma once

#include <functional>
#include <string>
#include <vector>

#include "data/world_data.hpp"
#include "growth/solve/solution.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade {

/// How far the solve of one path has come. Its arrays are [year, country × unknown], whatever the rank grid.
struct StageState {
  /// The largest share of the shock solved so far, and that solution (empty while the share is 0).
  double share_reached = 0;
  Table reached;
  /// The share under way, and Newton's latest iterate for it (empty once the stage is done).
  double share_tried = 1;
  Table iterate;
};

/// What a checkpoint holds: one stage for each path begun (the no-shock path, the first path, one per surprise).
using SolveState = std::vector<StageState>;

struct SolveProgress {
  std::string stage;
  double share = 1;
  long step = 0;
  double residual = 0;
};

enum class Pause { none, save, save_and_stop };

/// Every rank passes the same hooks, but they are called, and `resume` and `first_guess` read, on rank 0 alone.
struct SolveHooks {
  /// After each Newton step of a path, or now and then under tatonnement.
  std::function<void(const SolveProgress&)> progress;
  /// Asked at the same times. `save_and_stop` makes the solve throw Interrupted after saving.
  std::function<Pause()> pause;
  std::function<void(const SolveState&)> save;
  /// Saved by a solve of the same economy and experiment, on any number of ranks.
  const SolveState* resume = nullptr;
  /// An earlier path of the same countries, of any length. A poor one costs time, never accuracy.
  const Paths* first_guess = nullptr;
};

/// Collective. Throws InputError or NoSolution on every rank; never returns an unconverged result.
Solution solve(const Communicator& ranks, Economy economy, const Experiment& experiment, GridShape grid = {},
               const SolveHooks& hooks = {});

/// The same, calibrating first.
Solution solve(const Communicator& ranks, const WorldData& data, const Experiment& experiment, GridShape grid = {},
               const SolveHooks& hooks = {});

/// Collective. The balanced-trade steady state once every shock has run its course, on every rank.
Paths solve_steady_state(const Communicator& ranks, const Economy& economy, const Parameters& parameters,
                         const std::vector<Shock>& shocks = {});

/// An estimate of the bytes that a solve needs on its largest rank, the economy and the results included.
double solve_memory_estimate(int countries, const Experiment& experiment, int ranks);

}  // namespace dyntrade
