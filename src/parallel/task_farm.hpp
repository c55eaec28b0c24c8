#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "parallel/communicator.hpp"

namespace dyntrade {

/// A running task calls this now and then on the first rank of its group, so that the other groups get their next
/// tasks meanwhile. It returns false when the task should be given up. It never throws.
using KeepGoing = std::function<bool()>;

/// Numbered tasks, and what to do with their results.
struct Tasks {
  /// On rank 0: how many there are, and the number of each in turn.
  std::int64_t count = 0;
  std::function<std::int64_t()> next;
  /// Collective on the group. Its first rank returns the result, or nothing if the task was given up.
  std::function<std::optional<std::string>(std::int64_t task, const Communicator& group, const KeepGoing&)> run;
  /// On rank 0, once for each result, in no fixed order.
  std::function<void(const std::string& result)> receive;
  /// On rank 0, often; `stopping` is set on the one call that follows the decision to stop.
  std::function<void(bool stopping)> tick;
  /// On the first rank of every group, often. A reason from any of them stops the whole run.
  std::function<std::optional<std::string>()> stop_reason;
};

/// Collective. Splits the ranks into groups of `ranks_per_group` (the last takes any left over), which take tasks as
/// they become free. Rank 0 deals the tasks out between the steps of its own.
///
/// Returns on rank 0 the reason why it stopped early, if it did. What `receive` or `tick` throws stops the run, and
/// is then thrown on every rank.
std::optional<std::string> farm_out(const Communicator& ranks, int ranks_per_group, const Tasks& tasks);

}  // namespace dyntrade
