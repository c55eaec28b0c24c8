#pragma once

#include <vector>

#include "newton/buffer.hpp"
#include "parallel/communicator.hpp"
#include "parallel/petsc_handle.hpp"

namespace dyntrade {

/// Storage for PETSc's vectors of one size, which must not outlive it. GMRES asks for them by the dozen, and
/// PETSc would write zeros into each. Here the system supplies the zeros, so those that are never used take no memory.
class VectorPool {
 public:
  /// Collective.
  VectorPool(const Communicator& ranks, std::size_t local_size);

  /// Collective. A vector over `entries`, whose duplicates come from the pool.
  void wrap(double* entries, Vec* vector);

 private:
  static PetscErrorCode duplicate(Vec model, Vec* copy) noexcept;
  double* take();

  Communicator ranks_;
  std::size_t local_size_;
  PetscInt global_size_;
  ContainerHandle self_;
  std::vector<Buffer> slabs_;
  std::size_t taken_ = 0;
};

}  // namespace dyntrade
