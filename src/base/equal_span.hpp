#pragma once

#include <algorithm>
#include <span>

namespace dyntrade {

/// The items whose `key_of` is `key`, among items that are sorted by it. Clang 14 cannot compile ranges::equal_range.
template <class Items, class Key, class KeyOf>
auto equal_span(const Items& items, const Key& key, KeyOf key_of) {
  return std::span(std::ranges::lower_bound(items, key, {}, key_of), std::ranges::upper_bound(items, key, {}, key_of));
}

}  // namespace dyntrade
