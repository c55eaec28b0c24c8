#pragma once

// What a caller sees of a solve under way: its progress, and the state that a checkpoint saves.

#include <functional>
#include <string>
#include <vector>

#include "base/table.hpp"

namespace dyntrade {

/// How far the solve of one path has come. Its tables are those of NonlinearSystem::gather, so they suit any ranks.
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

/// Every rank passes the same hooks, but they are called, and `resume` is read, on rank 0 alone.
struct ProgressHooks {
  /// After each step of a path.
  std::function<void(const SolveProgress&)> progress;
  /// Asked at the same times. `save_and_stop` makes the solve throw Interrupted after saving.
  std::function<Pause()> pause;
  std::function<void(const SolveState&)> save;
  /// Saved by a solve of the same problem, on any number of ranks.
  const SolveState* resume = nullptr;
};

}  // namespace dyntrade
