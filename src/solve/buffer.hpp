#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace dyntrade {

/// Starts on a cache line, so no vector load straddles two, and leaves values unset unless one is given.
template <class T>
struct CacheLineAllocator {
  using value_type = T;
  static constexpr std::align_val_t alignment{64};

  CacheLineAllocator() = default;
  template <class U>
  explicit CacheLineAllocator(const CacheLineAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), alignment)); }
  void deallocate(T* memory, std::size_t /*count*/) { ::operator delete(memory, alignment); }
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
