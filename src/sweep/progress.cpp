#include "sweep/progress.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <filesystem>

#include <fmt/core.h>
#include <unistd.h>

#include "parallel/signals.hpp"
#include "restart/schedule.hpp"

namespace dyntrade {
namespace {

constexpr double bar_seconds = 0.2;
/// The gap between a log's lines doubles from the first of these to the second.
constexpr double shortest_log_gap = 5;
constexpr double longest_log_gap = 300;

/// mpirun hands its ranks a pipe, so what counts there is where mpirun's own standard error goes.
bool on_terminal() {
  if (isatty(STDERR_FILENO) != 0) return true;
  if (std::getenv("OMPI_COMM_WORLD_RANK") == nullptr) return false;
  std::error_code ignored;
  const std::string target = std::filesystem::read_symlink(fmt::format("/proc/{}/fd/2", getppid()), ignored);
  return target.starts_with("/dev/pts/") || target.starts_with("/dev/tty");
}

}  // namespace

Progress::Progress(std::int64_t done_before, std::int64_t total)
    : done_before_(done_before),
      total_(total),
      terminal_(on_terminal()),
      started_(seconds_running()),
      next_due_(started_ + (terminal_ ? 0 : shortest_log_gap)) {}

void Progress::show(std::int64_t done) {
  const double now = seconds_running();
  if (now < next_due_) return;
  next_due_ = now + (terminal_ ? bar_seconds : std::clamp(now - started_, shortest_log_gap, longest_log_gap));
  print(done);
}

void Progress::finish(std::int64_t done) {
  print(done);
  if (terminal_) fmt::print(stderr, "\n");
}

std::string Progress::line(std::int64_t done, double elapsed_seconds) const {
  std::string text = fmt::format("{} of {} cases", done, total_);
  if (done == done_before_) return text;
  const double rate = static_cast<double>(done - done_before_) / elapsed_seconds;
  text += rate >= 1 ? fmt::format(", {:.1f} a second", rate) : fmt::format(", {:.1f} an hour", 3600 * rate);
  if (done == total_) return text + ", in " + format_duration(elapsed_seconds);
  return text + ", " + format_duration(static_cast<double>(total_ - done) / rate) + " left";
}

void Progress::print(std::int64_t done) const {
  const std::string text = line(done, seconds_running() - started_);
  if (!terminal_) {
    fmt::print(stderr, "{}\n", text);
    return;
  }
  constexpr std::int64_t width = 20;
  const std::int64_t filled = total_ == 0 ? width : width * done / total_;
  fmt::print(stderr, "\r[{:{}}] {}\033[K", std::string(filled, '#'), width, text);
}

}  // namespace dyntrade
