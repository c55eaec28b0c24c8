#include "files/pipes.hpp"

#include <vector>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade {
namespace {

thread_local KeptPipes* pipe_keeper = nullptr;

/// A scenario that has been resolved names the same pipe by its absolute path.
std::string pipe_key(const std::filesystem::path& path) {
  std::error_code absent;
  return std::filesystem::absolute(path, absent).lexically_normal().string();
}

}  // namespace

KeptPipes::KeptPipes() : keeper_(pipe_keeper != nullptr ? pipe_keeper : this) { pipe_keeper = keeper_; }

KeptPipes::~KeptPipes() {
  if (keeper_ == this) pipe_keeper = nullptr;
}

void KeptPipes::share(const Communicator& ranks) {
  std::vector<std::string> paths;
  for (const auto& [path, bytes] : keeper_->bytes_by_path_) {
    if (ranks.is_root()) paths.push_back(path);
  }
  for (const std::string& path : ranks.join(paths)) ranks.broadcast(keeper_->bytes_by_path_[path]);
}

std::string read_pipe(const std::filesystem::path& path) {
  if (pipe_keeper == nullptr) return read_bytes(path, limits::csv_bytes);
  if (!is_kept_pipe(path)) pipe_keeper->bytes_by_path_.emplace(pipe_key(path), read_bytes(path, limits::csv_bytes));
  return pipe_keeper->bytes_by_path_.at(pipe_key(path));
}

bool is_kept_pipe(const std::filesystem::path& path) {
  return pipe_keeper != nullptr && !pipe_keeper->bytes_by_path_.empty() &&
         pipe_keeper->bytes_by_path_.contains(pipe_key(path));
}

}  // namespace dyntrade
