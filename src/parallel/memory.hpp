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

/// Collective. Whether work that takes `in_all` bytes, and `largest_rank` of them on one rank, exceeds what a node or
/// a process may use.
std::optional<MemoryShortage> memory_shortage(const Communicator& ranks, double largest_rank, double in_all);

/// "12 MiB" or "3.4 GiB".
std::string format_bytes(double bytes);

}  // namespace dyntrade
