#include "io/country_names.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

#include "io/data_files.hpp"
#include "io/limits.hpp"

namespace dyntrade {

using data_files::country_code;

CountryNames::CountryNames(const std::vector<std::string>& iso, const Settings& settings, Faults& faults)
    : iso_(iso), settings_(settings), faults_(faults) {
  for (const std::string& code : iso) index_.try_emplace(code, index_.size());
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
  if (const auto group = groups_.find(code); group != groups_.end()) return group->second;
  if (const auto key = group_keys_.find(code); key != group_keys_.end()) {
    if (groups_under_way_.size() >= limits::nesting || !groups_under_way_.insert(code).second) {
      faults_.add(place, fmt::format("the group {} contains itself, or groups nest over {} deep; list its countries",
                                     in_quotes(name), limits::nesting));
      return {};
    }
    const std::vector<int> members = of_key(key->second);
    groups_under_way_.erase(code);
    return groups_[code] = members;
  }
  std::vector<int> all(code == "ALL" ? iso_.size() : 0);
  std::iota(all.begin(), all.end(), 0);
  if (all.empty()) faults_.add(place, unknown_name_message(name));
  return all;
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
  std::vector<std::string> removing_keys{"economy.drop"};
  for (const std::string& region : settings_.children("economy.merge"))
    removing_keys.push_back("economy.merge." + region);
  for (const std::string& key : removing_keys) {
    const auto same = [&](const std::string& listed) { return country_code(listed) == country_code(name); };
    if (settings_.has(key) && std::ranges::any_of(settings_.texts(key), same)) {
      return fmt::format("{} is no longer a country, because of {}; take it out of one of the two", in_quotes(name),
                         key);
    }
  }
  std::vector<std::string> known = iso_;
  for (const std::string& group : settings_.children("groups")) known.push_back(group);
  return fmt::format("{} is no country code of the data and no group; the nearest is {}", in_quotes(name),
                     nearest(name, known));
}

}  // namespace dyntrade
