#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "data/countries/country_codes.hpp"

namespace dyntrade::cycles::comovement {

/// Finds a file's codes among ours.
class Places {
 public:
  explicit Places(const std::vector<std::string>& codes) {
    for (const std::string& code : codes) places_.emplace(code, static_cast<int>(places_.size()));
  }
  /// -1 for another country.
  int operator()(std::string_view code) const {
    const auto found = places_.find(data_files::country_code(code));
    return found == places_.end() ? -1 : found->second;
  }

 private:
  std::map<std::string, int> places_;
};

}  // namespace dyntrade::cycles::comovement
