#pragma once

#include <cstddef>
#include <vector>

#include "parallel/heap.hpp"

namespace dyntrade {

/// Starts on a cache line, and leaves values unset unless one is given.
template <class T>
struct CacheLineAllocator {
  using value_type = T;

  CacheLineAllocator() = default;
  template <class U>
  explicit CacheLineAllocator(const CacheLineAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_aligned(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t /*count*/) { free_aligned(memory); }
  template <class U>
  void construct(U* /*place*/) {}
  template <class U, class Value>
  void construct(U* place, const Value& value) {
    *place = value;
  }
  bool operator==(const CacheLineAllocator&) const = default;
};

using Buffer = std::vector<double, CacheLineAllocator<double>>;

/// Owns the arrays that a struct of plain pointers refers to.
class Arrays {
 public:
  double* add(std::size_t size) { return arrays_.emplace_back(size).data(); }
  void set_all_to_zero() {
    for (Buffer& array : arrays_) array.assign(array.size(), 0.0);
  }

 private:
  std::vector<Buffer> arrays_;
};

}  // namespace dyntrade
