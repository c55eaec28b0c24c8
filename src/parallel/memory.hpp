#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace dyntrade {

class Communicator;

/// The bytes that the processes of this job on this machine may use together: its memory, or the limit of a control
/// group. `root` is where /proc and /sys are found.
double node_memory_limit(const std::filesystem::path& root = "/");

/// What one process may use: that, or less under ulimit.
double memory_limit();

struct MemoryShortage {
  double needed = 0;
  double available = 0;
};

/// In bytes. Rank 0 needs the most, since it gathers the results.
struct MemoryNeed {
  double first_rank = 0;
  double other_rank = 0;
};

/// Collective. Whether the need exceeds what a process may use, or what the ranks of one node may use together. In a
/// sweep, a need that passes is also put to ConcurrentCases::require_room, which may throw.
std::optional<MemoryShortage> memory_shortage(const Communicator& ranks, MemoryNeed need);

/// Collective. The sum over the ranks that share this rank's memory.
double sum_on_this_node(const Communicator& ranks, double value);

/// "12 MiB" or "3.4 GiB".
std::string format_bytes(double bytes);

}  // namespace dyntrade
