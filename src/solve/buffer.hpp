#pragma once

#include <cstdlib>
#include <new>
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

  T* allocate(std::size_t count) {
    void* memory = allocate_aligned(count * sizeof(T));
    if (memory == nullptr) throw std::bad_alloc();
    return static_cast<T*>(memory);
  }
  void deallocate(T* memory, std::size_t /*count*/) { std::free(memory); }
  template <class U>
  void construct(U* /*place*/) {}
  template <class U, class Value>
  void construct(U* place, const Value& value) {
    *place = value;
  }
  bool operator==(const CacheLineAllocator&) const = default;
};

using Buffer = std::vector<double, CacheLineAllocator<double>>;

}  // namespace dyntrade
