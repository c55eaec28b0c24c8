#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dyntrade {

/// A country of ISO 3166-1.
struct IsoCountry {
  /// The three-letter code.
  std::string code;
  /// The usual name comes first.
  std::vector<std::string> names;
  /// The two-letter and numeric codes, and others in common use.
  std::vector<std::string> other_codes;
};

/// The country that has this code or name, whatever the letter case; null where there is none.
const IsoCountry* find_iso_country(std::string_view code_or_name);

}  // namespace dyntrade
