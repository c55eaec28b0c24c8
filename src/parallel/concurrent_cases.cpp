#include "parallel/concurrent_cases.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"

namespace dyntrade {
namespace {

thread_local ConcurrentCases* current_sweep = nullptr;

constexpr const char* cases_do_not_fit = "the cases that run at once do not fit in memory";

}  // namespace

ConcurrentCases::ConcurrentCases(Communicator ranks, int ranks_per_case)
    : ranks_(std::move(ranks)),
      ranks_per_case_(ranks_per_case),
      bytes_of_all_nodes_(ranks_.sum(node_memory_limit() / sum_on_this_node(ranks_, 1))),
      outer_(std::exchange(current_sweep, this)) {}

ConcurrentCases::~ConcurrentCases() { current_sweep = outer_; }

void ConcurrentCases::begin(std::int64_t cases) {
  const int groups = std::max(1, ranks_.size() / ranks_per_case_);
  int busy_groups = static_cast<int>(std::min<std::int64_t>(groups, cases));
  ranks_.broadcast(busy_groups);
  const int group = std::min(ranks_.rank() / ranks_per_case_, groups - 1);
  const bool busy = group < busy_groups;
  const bool first = ranks_.rank() == group * ranks_per_case_;

  // Each rank fills in the figures of its node, and the sum gives them to all.
  const auto at = 3 * static_cast<std::size_t>(ranks_.rank());
  std::vector<double> figures(3 * static_cast<std::size_t>(ranks_.size()));
  figures[at] = sum_on_this_node(ranks_, busy && first ? 1 : 0);
  figures[at + 1] = sum_on_this_node(ranks_, busy && !first ? 1 : 0);
  figures[at + 2] = node_memory_limit();
  ranks_.sum(figures);
  for (std::size_t i = 0; i < figures.size(); i += 3) nodes_.push_back({figures[i], figures[i + 1], figures[i + 2]});
}

std::optional<std::string> ConcurrentCases::stop_reason() const {
  return shortage_.needed > 0 ? std::optional<std::string>(cases_do_not_fit) : std::nullopt;
}

std::optional<std::string> ConcurrentCases::refusal() const {
  const double needed = ranks_.max(shortage_.needed);
  const double available = ranks_.max(shortage_.needed == needed ? shortage_.available : 0);
  if (needed == 0) return std::nullopt;
  return fmt::format(
      "{}: those on one node need about {} where there is {}. Start fewer ranks on each node, raise "
      "--ranks-per-case, or ask for more memory. The finished cases are saved",
      cases_do_not_fit, format_bytes(needed), format_bytes(available));
}

std::optional<double> ConcurrentCases::limit_for_checking() {
  const ConcurrentCases* sweep = current_sweep;
  if (sweep == nullptr || !sweep->nodes_.empty() || std::min(sweep->ranks_per_case_, sweep->ranks_.size()) == 1) {
    return std::nullopt;
  }
  return sweep->bytes_of_all_nodes_;
}

void ConcurrentCases::require_room(MemoryNeed need) {
  if (current_sweep == nullptr) return;
  for (const Node& node : current_sweep->nodes_) {
    const double needed = node.first_ranks * need.first_rank + node.other_ranks * need.other_rank;
    if (needed <= node.bytes) continue;
    current_sweep->shortage_ = {needed, node.bytes};
    throw Interrupted(cases_do_not_fit);
  }
}

}  // namespace dyntrade
