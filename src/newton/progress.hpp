#pragma once

// What a caller sees of a solve under way: its progress, and the state that a checkpoint saves.

#include <functional>
#include <string>
#include <vector>

#include "base/table.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade {

struct EarlierCases;

/// How far the solve of one path has come. Its tables are those of NonlinearSystem::gather, so they suit any ranks,
/// and each rank holds only a part of them.
struct StageState {
  /// The largest share of the shock solved so far, and that solution (empty while the share is 0).
  double share_reached = 0;
  Table reached;
  /// The share under way, and Newton's latest iterate for it (empty once the stage is done).
  double share_tried = 1;
  Table iterate;
  /// Why the direct way failed, where those are shares of a detour (Homotopy::take_detour); otherwise empty.
  std::string direct_failure = {};
};

/// What a checkpoint holds: one stage for each path begun (the no-shock path, the first path, one per surprise).
using SolveState = std::vector<StageState>;

struct SolveProgress {
  std::string stage;
  double share = 1;
  long step = 0;
  double residual = 0;
  bool on_detour = false;
};

enum class Pause { none, save, save_and_stop };

/// Every rank passes the same hooks.
struct ProgressHooks {
  /// On rank 0, after each step of a path.
  std::function<void(const SolveProgress&)> progress;
  /// On rank 0, at the same times. `save_and_stop` makes the solve throw Interrupted after saving.
  std::function<Pause()> pause;
  /// Collective over `holders`, the ranks that solve the paths.
  std::function<void(const Communicator& holders, const SolveState&)> save;
  /// Saved by a solve of the same problem. Rank 0's shares count, and a rank that holds no rows may leave it null.
  const SolveState* resume = nullptr;
  /// Optional, for the cases of a sweep.
  EarlierCases* earlier_cases = nullptr;
};

}  // namespace dyntrade
