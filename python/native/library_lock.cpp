#include "library_lock.hpp"

#include <atomic>
#include <mutex>

namespace dyntrade::python {
namespace {

struct Mutexes {
  /// Held for the whole of a call, and for each of its steps.
  std::mutex call, step;
  /// Held while waiting for `step`, so that a call cannot take it back before a waiting fork has had it.
  std::mutex queue;

  void lock_step() {
    const std::lock_guard in_turn(queue);
    step.lock();
  }
};

/// Never destroyed, since a daemon thread may outlive the module's other objects.
Mutexes* mutexes = new Mutexes;
std::atomic<int> unfinished_calls = 0;
thread_local int own_calls = 0;

}  // namespace

LibraryLock::Call::Call() {
  if (own_calls++ == 0) mutexes->call.lock();
  mutexes->lock_step();
  ++unfinished_calls;
}

LibraryLock::Call::~Call() {
  --unfinished_calls;
  mutexes->step.unlock();
  if (--own_calls == 0) mutexes->call.unlock();
}

LibraryLock::Rest::Rest() { mutexes->step.unlock(); }
LibraryLock::Rest::~Rest() { mutexes->lock_step(); }

bool LibraryLock::is_nested() { return unfinished_calls > 1; }
bool LibraryLock::is_in_use() { return unfinished_calls > 0; }

void LibraryLock::before_fork() { mutexes->lock_step(); }
void LibraryLock::after_fork_in_parent() { mutexes->step.unlock(); }

void LibraryLock::after_fork_in_child() {
  // The old ones may be held by threads that the child lacks.
  mutexes = new Mutexes;
  if (own_calls > 0) mutexes->call.lock();
}

}  // namespace dyntrade::python
