#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "parallel/communicator.hpp"
#include "parallel/memory.hpp"

namespace dyntrade {

/// The groups of a sweep solve their cases at once, so the groups on one node share its memory. While this object
/// exists, every check of memory in its thread allows for that.
///
/// A case does not know what the other groups are solving, and assumes that they need as much as it does. If it fits
/// only by itself, the fault lies with the launch. So the case is not recorded as invalid, and the sweep stops.
class ConcurrentCases {
 public:
  /// Collective. The groups are those of farm_out().
  ConcurrentCases(Communicator ranks, int ranks_per_case);
  ~ConcurrentCases();
  ConcurrentCases(const ConcurrentCases&) = delete;
  ConcurrentCases& operator=(const ConcurrentCases&) = delete;

  /// Collective. Call it before the first case. Rank 0 gives the number of cases left, since groups may stay idle.
  void begin(std::int64_t cases);

  /// Set once a case of this rank has been given up for lack of memory.
  std::optional<std::string> stop_reason() const;
  /// Collective. The message for the user, if that happened on any rank.
  std::optional<std::string> refusal() const;

  /// Before begin(), one rank checks cases that larger groups will solve, perhaps across nodes. This is then the memory
  /// of all the nodes, since that rank's own proves nothing.
  static std::optional<double> limit_for_checking();
  /// Not collective, but every rank gets the same answer for the same need. Throws Interrupted where some node cannot
  /// hold this need for each of its groups. Outside a sweep it does nothing.
  static void require_room(MemoryNeed need);

 private:
  /// Only the ranks of groups that will get a case are counted.
  struct Node {
    double first_ranks = 0, other_ranks = 0, bytes = 0;
  };

  Communicator ranks_;
  int ranks_per_case_;
  double bytes_of_all_nodes_;
  ConcurrentCases* outer_;
  /// By rank; empty until begin().
  std::vector<Node> nodes_;
  MemoryShortage shortage_;
};

}  // namespace dyntrade
