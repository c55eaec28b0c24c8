#include "parallel/signals.hpp"

#include <atomic>
#include <chrono>
#include <csignal>

namespace dyntrade {
namespace {

/// Atomic, because the signal may be delivered to one of MPI's threads.
std::atomic<int> noted{0};
static_assert(std::atomic<int>::is_always_lock_free);

const auto loaded_at = std::chrono::steady_clock::now();

void note(int signal, unsigned flags = 0) {
  struct sigaction action {};
  action.sa_handler = [](int number) { noted = number; };
  action.sa_flags = static_cast<int>(SA_RESTART | flags);
  sigemptyset(&action.sa_mask);
  sigaction(signal, &action, nullptr);
}

}  // namespace

void note_warning_signal() { note(SIGUSR1); }

void note_stop_signals() {
  note(SIGUSR1);
  note(SIGTERM);
  note(SIGINT, SA_RESETHAND);
}

std::optional<std::string> noted_signal() {
  const int number = noted;
  if (number == 0) return std::nullopt;
  return number == SIGUSR1 ? "USR1" : number == SIGTERM ? "TERM" : "INT";
}

double seconds_running() { return std::chrono::duration<double>(std::chrono::steady_clock::now() - loaded_at).count(); }

}  // namespace dyntrade
