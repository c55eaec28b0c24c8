#pragma once

#include <string>
#include <vector>

namespace dyntrade {

/// A data set's countries, as messages and `dyntrade countries` show them.
struct CountryList {
  std::vector<std::string> iso;
  std::vector<std::string> name;
  /// By country, the codes of the countries that it adds up, separated by spaces; empty for all but regions.
  std::vector<std::string> members;
  /// The codes of the sectors; empty in the one-sector model.
  std::vector<std::string> sectors;
};

/// Says that `word` is no code of the list, and what was probably meant: the region that holds that country, the
/// country of that name or other code, or else a code or one of `groups` that differs by a slip of the keys.
std::string unknown_country_message(const std::string& word, const CountryList& countries,
                                    const std::vector<std::string>& groups = {});

}  // namespace dyntrade
