#pragma once
// The ranks already fill the cores, so threads of BLAS would only take turns with them.

#include <array>

namespace dyntrade {

/// The threads of OpenBLAS, MKL and BLIS. A library that is not loaded counts as one.
using BlasThreads = std::array<int, 3>;

/// Returns the numbers of threads that were in force.
BlasThreads use_one_blas_thread();
void restore_blas_threads(const BlasThreads& threads);

/// Removes the settings in the environment that would overrule use_one_blas_thread(). MKL and BLIS read them when
/// they are first called, so this must come before.
void drop_blas_thread_variables();

}  // namespace dyntrade
