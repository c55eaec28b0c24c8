#include "parallel/memory.hpp"

#include <algorithm>
#include <fstream>
#include <limits>

#include <sys/resource.h>
#include <unistd.h>

#include "base/format.hpp"
#include "parallel/communicator.hpp"
#include "parallel/concurrent_cases.hpp"

namespace dyntrade {
namespace {

double process_memory_limit() {
  double least = std::numeric_limits<double>::infinity();
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0) least = std::min(least, static_cast<double>(limit.rlim_cur));
  }
  return least;
}

std::optional<MemoryShortage> shortage_of_one_solve(const Communicator& ranks, MemoryNeed need) {
  static const double of_process = process_memory_limit();
  static const double of_node = node_memory_limit();
  const double in_all = need.first_rank + (ranks.size() - 1) * need.other_rank;
  if (ranks.max(in_all - std::min(of_process, of_node)) <= 0) return std::nullopt;
  const double own = ranks.is_root() ? need.first_rank : need.other_rank;
  MemoryShortage worst{sum_on_this_node(ranks, own), of_node};
  if (own - of_process > worst.needed - of_node) worst = {own, of_process};
  // Every rank must report the same figures.
  const double lack = ranks.max(worst.needed - worst.available);
  const double available = ranks.max(worst.needed - worst.available == lack ? worst.available : 0);
  if (lack <= 0) return std::nullopt;
  return MemoryShortage{available + lack, available};
}

}  // namespace

double node_memory_limit(const std::filesystem::path& root) {
  double least = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  // Each line is "number:controllers:path"; version 2 of control groups names no controllers.
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::/");
    if (!unified && line.find(":memory:/") == std::string::npos) continue;
    const std::filesystem::path top = root / (unified ? "sys/fs/cgroup" : "sys/fs/cgroup/memory");
    // Slurm sets the limit on the job, some levels above the task.
    for (std::filesystem::path group = line.substr(line.find('/') + 1);; group = group.parent_path()) {
      std::ifstream file(top / group / (unified ? "memory.max" : "memory.limit_in_bytes"));
      if (double bytes = 0; file >> bytes) least = std::min(least, bytes);
      if (!group.has_relative_path()) break;
    }
  }
  return least;
}

double memory_limit() { return std::min(node_memory_limit(), process_memory_limit()); }

std::optional<MemoryShortage> memory_shortage(const Communicator& ranks, MemoryNeed need) {
  if (const auto limit = ConcurrentCases::limit_for_checking()) {
    return need.first_rank > *limit ? std::optional(MemoryShortage{need.first_rank, *limit}) : std::nullopt;
  }
  const std::optional<MemoryShortage> shortage = shortage_of_one_solve(ranks, need);
  if (!shortage) ConcurrentCases::require_room(need);
  return shortage;
}

double sum_on_this_node(const Communicator& ranks, double value) {
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(ranks.handle(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  const double sum = Communicator(node).sum(value);
  MPI_Comm_free(&node);
  return sum;
}

std::string format_bytes(double bytes) {
  const double mebibytes = bytes / (1 << 20);
  return mebibytes < 1024 ? fmt::format("{:.0f} MiB", std::max(1.0, mebibytes))
                          : fmt::format("{:.1f} GiB", mebibytes / 1024);
}

}  // namespace dyntrade
