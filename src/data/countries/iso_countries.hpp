#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dyntrade {

/// A country of ISO 3166, present or former.
struct IsoCountry {
  /// The three-letter code.
  std::string code;
  /// The usual name comes first.
  std::vector<std::string> names;
};

/// The country that has this name, or this code of two letters, three letters or digits; null where there is none.
/// Letter case, accents and the order of words do not matter. The numbers of UN Comtrade and BACI count too.
const IsoCountry* find_iso_country(std::string_view code_or_name);

/// The same for the IMF's own numbers, which are not ISO's: 124 is Belgium there, and Canada elsewhere.
const IsoCountry* find_imf_country(std::string_view number);

/// False for a build without the package iso-codes, in which those two find nothing.
bool knows_iso_countries();

}  // namespace dyntrade
