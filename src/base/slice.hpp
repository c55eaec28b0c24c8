#pragma once

#include <algorithm>

namespace dyntrade {

/// A run of consecutive rows, years or countries. A loop over it gives their numbers.
struct Slice {
  int first = 0;
  int count = 0;

  int past() const { return first + count; }
  bool contains(int index) const { return index >= first && index < past(); }
  Slice overlap(Slice other) const {
    const int start = std::max(first, other.first), stop = std::min(past(), other.past());
    return start < stop ? Slice{start, stop - start} : Slice{};
  }
  /// The same items, once each has become `width` of them.
  Slice widened(int width) const { return {first * width, count * width}; }
  bool operator==(const Slice&) const = default;

  struct Position {
    int index;
    int operator*() const { return index; }
    void operator++() { ++index; }
    bool operator==(const Position&) const = default;
  };
  Position begin() const { return {first}; }
  Position end() const { return {past()}; }
};

/// Part `index` of `total` items cut into `parts` that differ by at most one, the larger first.
inline Slice split_evenly(int total, int parts, int index) {
  const int larger = total % parts;
  return {index * (total / parts) + std::min(index, larger), total / parts + (index < larger ? 1 : 0)};
}

}  // namespace dyntrade
