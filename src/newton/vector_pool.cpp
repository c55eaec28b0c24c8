#include "newton/vector_pool.hpp"

#include <algorithm>

#include "newton/wide_vectors.hpp"

namespace dyntrade {
namespace {

constexpr const char* pool_key = "dyntrade vector pool";

}  // namespace

VectorPool::VectorPool(const Communicator& ranks, std::size_t local_size)
    : ranks_(ranks),
      local_size_(local_size),
      global_size_(static_cast<PetscInt>(ranks.sum(static_cast<double>(local_size)))) {
  check(PetscContainerCreate(PETSC_COMM_SELF, self_.out()));
  check(PetscContainerSetPointer(self_, this));
}

void VectorPool::wrap(double* entries, Vec* vector) {
  const auto size = static_cast<PetscInt>(local_size_);
  if (ranks_.size() == 1) {
    check(VecCreateSeqWithArray(ranks_.handle(), 1, size, entries, vector));
  } else {
    check(VecCreateMPIWithArray(ranks_.handle(), 1, size, global_size_, entries, vector));
  }
  check(PetscObjectCompose(reinterpret_cast<PetscObject>(*vector), pool_key,
                           reinterpret_cast<PetscObject>(PetscContainer{self_})));
  check(VecSetOperation(*vector, VECOP_DUPLICATE, reinterpret_cast<void (*)()>(duplicate)));
  use_wide_kernels(*vector);
}

double* VectorPool::take() {
  if (slabs_.empty() || taken_ == slabs_.back().size()) {
    constexpr std::size_t largest_slab = std::size_t{1} << 24;
    slabs_.emplace_back(std::clamp<std::size_t>(largest_slab / local_size_, 1, 32) * local_size_);
    zero_on_first_use(slabs_.back());
    taken_ = 0;
  }
  taken_ += local_size_;
  return &slabs_.back()[taken_ - local_size_];
}

PetscErrorCode VectorPool::duplicate(Vec model, Vec* copy) noexcept {
  try {
    PetscObject container = nullptr;
    void* pointer = nullptr;
    check(PetscObjectQuery(reinterpret_cast<PetscObject>(model), pool_key, &container));
    check(PetscContainerGetPointer(reinterpret_cast<PetscContainer>(container), &pointer));
    VectorPool& pool = *static_cast<VectorPool*>(pointer);
    pool.wrap(pool.take(), copy);
    return petsc_success;
  } catch (const std::bad_alloc&) {
    return PETSC_ERR_MEM;
  } catch (...) {
    return PETSC_ERR_LIB;
  }
}

}  // namespace dyntrade
