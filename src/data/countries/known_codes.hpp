#pragma once

#include <string>
#include <string_view>
#include <unordered_map>

namespace dyntrade {

/// Remembers the index that each code of a large file stands for, since its rows have the same few again and again.
class KnownCodes {
 public:
  /// Calls `find` unless `text` is known. A negative answer is not remembered, because each may be a fault of its own.
  int index_of(std::string_view text, const auto& find) {
    if (const auto known = indices_.find(text); known != indices_.end()) return known->second;
    const int index = find();
    if (index >= 0) indices_.emplace(text, index);
    return index;
  }

 private:
  /// Quicker than the standard one for a few letters.
  struct Hash {
    using is_transparent = void;  // NOLINT(readability-identifier-naming)
    std::size_t operator()(std::string_view text) const {
      std::size_t hash = 0;
      for (const unsigned char letter : text) hash = 131 * hash + letter;
      return hash;
    }
  };
  std::unordered_map<std::string, int, Hash, std::equal_to<>> indices_;
};

}  // namespace dyntrade
