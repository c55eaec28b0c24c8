#pragma once

#include <string>
#include <vector>

#include "data/parts/data_detail.hpp"
#include "dynamics/solve/solution.hpp"
#include "settings/settings.hpp"

/// The countries and groups that results are reported for. Nothing here is collective.
namespace dyntrade {

/// A group, or a country as the group of itself alone.
using Place = CountryGroup;

/// The scenario's groups of countries, then EU where the economy has any of its members, and WORLD. A group that has
/// only a part of some merged region is left out, and so is one that has a country's code for its name.
std::vector<CountryGroup> country_groups(const CountryList& economy, const DataDetail& detail,
                                         const Settings& scenario);

std::vector<Place> each_country(const Economy& economy);

/// In the order given, each once, and whatever the letter case. Throws InputError for a name that is no place.
std::vector<Place> places_named(const Solution& solution, const std::vector<std::string>& names);

/// [place, country], with 1 for a member and 0 for any other.
Table membership(const std::vector<Place>& places, int countries);

/// Up to `most` countries. Those named in the shortest lists come first, since such a country is what a shock is about;
/// then the larger. Where a shock is to everyone, that leaves the largest economies.
std::vector<int> countries_to_show(const Solution& solution, std::size_t most);

}  // namespace dyntrade
