#include "newton/wide_vectors.hpp"

#include <vector>

// VecSetOperation has no names for these two operations.
#include <petsc/private/vecimpl.h>

#include "parallel/row_kernels.hpp"

namespace dyntrade {
namespace {

/// Calls `work(entries of each vector, size)`. No exception may leave it.
template <class Work>
PetscErrorCode with_entries(Vec like, PetscInt count, const Vec* vectors, Work work) noexcept {
  try {
    PetscInt size = 0;
    check(VecGetLocalSize(like, &size));
    std::vector<const double*> entries(count);
    for (PetscInt k = 0; k < count; ++k) check(VecGetArrayRead(vectors[k], &entries[k]));
    work(entries.data(), static_cast<std::size_t>(size));
    for (PetscInt k = 0; k < count; ++k) check(VecRestoreArrayRead(vectors[k], &entries[k]));
    return petsc_success;
  } catch (...) {
    return PETSC_ERR_LIB;
  }
}

PetscErrorCode dot_with_vectors(Vec x, PetscInt count, const Vec* others, PetscScalar* products) {
  return with_entries(x, count, others, [&](const double* const* entries, std::size_t size) {
    row_kernels().dot_with_each(VecReader(x), entries, static_cast<int>(count), size, products);
    MPI_Allreduce(MPI_IN_PLACE, products, static_cast<int>(count), MPI_DOUBLE, MPI_SUM,
                  PetscObjectComm(reinterpret_cast<PetscObject>(x)));
  });
}

PetscErrorCode add_vectors(Vec x, PetscInt count, const PetscScalar* times, Vec* others) {
  return with_entries(x, count, others, [&](const double* const* entries, std::size_t size) {
    row_kernels().add_each(VecEntries<double, VecGetArray, VecRestoreArray>(x), entries, static_cast<int>(count), size,
                           times);
  });
}

}  // namespace

void use_wide_kernels(Vec vector) {
  vector->ops->mdot = dot_with_vectors;
  vector->ops->maxpy = add_vectors;
}

}  // namespace dyntrade
