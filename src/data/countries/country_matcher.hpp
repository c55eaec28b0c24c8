#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "data/countries/iso_countries.hpp"

namespace dyntrade {

/// Finds a country in a user's list under whatever a file calls it. The same code always wins. After that come the
/// list's own names, and then any standard code or name of the same country.
class CountryMatcher {
 public:
  /// `code` is in upper case.
  void add(const std::string& code, const std::string& name);
  /// The list's code.
  std::optional<std::string> code_of(std::string_view text);

  /// For a file that has the IMF's numbers: decides whether those of the list are the IMF's too, and returns that.
  bool settle_on_imf_numbers();

 private:
  void index_standard_codes();

  struct Entry {
    std::string code, name;
  };
  std::vector<Entry> entries_;
  std::unordered_map<std::string, std::size_t> by_code_;
  /// These two are filled when they are first needed. A country that two entries share has an empty code.
  std::unordered_map<std::string, std::string> by_own_name_;
  std::unordered_map<const IsoCountry*, std::string> by_standard_;
  bool is_indexed_ = false;
  bool has_imf_numbers_ = false;
};

}  // namespace dyntrade
