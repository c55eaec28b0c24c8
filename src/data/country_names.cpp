#include "data/country_names.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

#include "base/limits.hpp"
#include "data/data_files.hpp"

namespace dyntrade {

using data_files::country_code;

CountryNames::CountryNames(const CountryList& countries, const Settings& settings, Faults& faults)
    : countries_(countries), settings_(settings), faults_(faults) {
  for (const std::string& code : countries.iso) index_.try_emplace(code, index_.size());
  const std::vector<std::string> names = settings.children("groups");
  for (const std::string& name : names) {
    if (index_.contains(country_code(name)) || !group_keys_.try_emplace(country_code(name), "groups." + name).second) {
      faults.add(settings.place("groups." + name), "a country or another group has that name; choose a new one");
    }
  }
  for (const std::string& name : names) of_name(name, settings.place("groups." + name));
}

std::vector<int> CountryNames::of_name(const std::string& name, const std::string& place) {
  const std::string code = country_code(name);
  if (const auto country = index_.find(code); country != index_.end()) return {country->second};
  if (const auto group = groups_.find(code); group != groups_.end()) return group->second.countries;
  if (group_keys_.contains(code)) return of_group(code, name, place);
  std::vector<int> all(code == "ALL" ? iso().size() : 0);
  std::iota(all.begin(), all.end(), 0);
  if (all.empty()) faults_.add(place, unknown_name_message(name));
  return all;
}

std::vector<int> CountryNames::of_group(const std::string& code, const std::string& name, const std::string& place) {
  const auto refuse = [&] {
    faults_.add(place, fmt::format("the group {} contains itself, or groups nest over {} deep; list its countries",
                                   in_quotes(name), limits::nesting));
  };
  if (groups_under_way_.size() >= limits::nesting || !groups_under_way_.insert(code).second) {
    refuse();
    return {};
  }
  const std::string& key = group_keys_.at(code);
  Group group{of_key(key)};
  groups_under_way_.erase(code);
  for (const std::string& member : settings_.texts(key)) {
    const auto inner = groups_.find(country_code(member));
    if (inner != groups_.end()) group.depth = std::max(group.depth, inner->second.depth + 1);
  }
  if (group.depth == limits::nesting + 1) refuse();
  return (groups_[code] = std::move(group)).countries;
}

std::vector<int> CountryNames::of_key(const std::string& key) {
  const std::vector<std::string> names = settings_.texts(key);
  const std::string place = settings_.place(key);
  if (names.empty()) faults_.add(place, "the list is empty; name its countries, or remove the key");
  std::set<int> countries;
  for (const std::string& name : names) {
    for (const int country : of_name(name, place)) countries.insert(country);
  }
  return {countries.begin(), countries.end()};
}

std::string CountryNames::unknown_name_message(const std::string& name) const {
  // The searches below are too slow to repeat without end.
  if (faults_.count() > 100) return in_quotes(name) + " is no country code of the data and no group; correct it";
  const auto same = [&](const std::string& listed) { return country_code(listed) == country_code(name); };
  if (settings_.has("economy.drop") && std::ranges::any_of(settings_.texts("economy.drop"), same)) {
    return in_quotes(name) + " is no longer a country, because of economy.drop; take it out of one of the two";
  }
  for (const std::string& region : settings_.children("economy.merge")) {
    if (std::ranges::none_of(settings_.texts("economy.merge." + region), same)) continue;
    return fmt::format("{} is no longer a country, because of economy.merge.{}; write {}, or take it out of the region",
                       in_quotes(name), region, country_code(region));
  }
  return unknown_country_message(name, countries_, settings_.children("groups"));
}

}  // namespace dyntrade
