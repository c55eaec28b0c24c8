#pragma once

#include <clocale>

#include "parallel/blas_threads.hpp"

/// The library is a guest in Python's process, and leaves that process as it found it.
namespace dyntrade::python {

/// While it lives, BLAS has one thread and this thread reads and writes numbers with a decimal point.
class SolverConditions {
 public:
  SolverConditions();
  ~SolverConditions();
  SolverConditions(const SolverConditions&) = delete;
  SolverConditions& operator=(const SolverConditions&) = delete;

 private:
  BlasThreads hosts_threads_;
  locale_t hosts_locale_;
};

/// Starts MPI and PETSc, for this process alone, unless they are running. The environment and the signal handlers stay
/// as they were.
void start_runtime();
/// Whether start_runtime() started MPI for this process alone, although a launcher had started it among others.
bool has_left_launcher();
/// Stops whatever start_runtime() started. MPI cannot start twice, so call it only when the process ends.
void stop_runtime();

}  // namespace dyntrade::python
