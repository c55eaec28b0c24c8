#pragma once

namespace dyntrade::python {

/// Neither PETSc nor HDF5 may be entered by two threads at once, nor be copied by a fork halfway through a step.
/// Between its steps a call lets Python run signal handlers. The libraries are then at rest, so a handler may make a
/// call of its own, and another thread may fork. Never wait for this lock while holding Python's.
class LibraryLock {
 public:
  /// A call into the library, which keeps out those of other threads.
  class Call {
   public:
    Call();
    ~Call();
    Call(const Call&) = delete;
    Call& operator=(const Call&) = delete;
  };

  /// The time between two steps of this thread's call.
  class Rest {
   public:
    Rest();
    ~Rest();
    Rest(const Rest&) = delete;
    Rest& operator=(const Rest&) = delete;
  };

  /// Within a call: whether another has begun and not ended, here or in the process from which this one was forked.
  static bool is_nested();
  /// Outside a call: whether any thread is in one.
  static bool is_in_use();

  /// Waits until the libraries are at rest, and keeps them so until one of the other two.
  static void before_fork();
  static void after_fork_in_parent();
  static void after_fork_in_child();
};

}  // namespace dyntrade::python
