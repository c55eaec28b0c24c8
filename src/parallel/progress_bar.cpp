#include "parallel/progress_bar.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <utility>

#include <unistd.h>

#include "base/format.hpp"
#include "parallel/signals.hpp"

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

ProgressBar::ProgressBar(double quiet_seconds)
    : terminal_(on_terminal()),
      started_(seconds_running()),
      next_due_(started_ + (terminal_ ? quiet_seconds : shortest_log_gap)) {}

bool ProgressBar::is_due() {
  const double now = seconds_running();
  if (now < next_due_) return false;
  next_due_ = now + (terminal_ ? bar_seconds : std::clamp(now - started_, shortest_log_gap, longest_log_gap));
  return true;
}

void ProgressBar::print(double share_done, const std::string& text) {
  if (!terminal_) {
    fmt::print(stderr, "{}\n", text);
    return;
  }
  constexpr int width = 20;
  const auto filled = static_cast<std::size_t>(width * std::clamp(share_done, 0.0, 1.0));
  fmt::print(stderr, "\r[{:{}}] {}\033[K", std::string(filled, '#'), width, text);
  drawn_ = true;
}

void ProgressBar::end_line() {
  if (std::exchange(drawn_, false)) std::fputc('\n', stderr);
}

double ProgressBar::seconds() const { return seconds_running() - started_; }

}  // namespace dyntrade
