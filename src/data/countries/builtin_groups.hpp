#pragma once

#include <optional>
#include <string>
#include <vector>

#include "data/countries/country_advice.hpp"

namespace dyntrade {

/// A group that a scenario may name without defining it: EU, and goods and services for the built-in sectors.
struct BuiltinGroup {
  /// The codes of its countries or sectors in the data.
  std::vector<std::string> members;
  /// The members of the European Union that are no countries of the data, or lie in a region with non-members.
  std::vector<std::string> lacking;
};

/// `name` is in upper case. The group has no members where the name is none of those, or the data have none of them.
/// The caller looks for a country, a sector or a group of the user's own with that name first.
BuiltinGroup builtin_group(const std::string& name, const CountryList& data);

/// The places in the list of the Union's members in a year, or else today. A region counts if all of it does.
std::vector<int> european_union(const CountryList& data, std::optional<int> year);
/// `country` is any standard code or name.
bool is_in_european_union(const std::string& country, std::optional<int> year);

}  // namespace dyntrade
