#include "data/countries/country_names.hpp"

#include <algorithm>
#include <numeric>

#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "data/reading/data_files.hpp"

namespace dyntrade {

using data_files::country_code;

CountryNames::CountryNames(const CountryList& countries, const Settings& settings, Faults& faults)
    : countries_(countries), settings_(settings), faults_(faults) {
  for (const std::string& code : countries.iso) index_.try_emplace(code, index_.size());
  for (std::size_t i = 0; i < countries.iso.size(); ++i) matcher_.add(countries.iso[i], countries.name[i]);
  for (const std::string& code : countries.sectors) sector_index_.try_emplace(country_code(code), sector_index_.size());
  const std::vector<std::string> names = settings.children("groups");
  for (const std::string& name : names) {
    if (index_.contains(country_code(name)) || sector_index_.contains(country_code(name)) ||
        !group_keys_.try_emplace(country_code(name), "groups." + name).second) {
      faults.add(settings.place("groups." + name),
                 "a country, a sector or another group has that name; choose a new one");
    }
  }
  for (const std::string& name : names) members_of(name, settings.place("groups." + name));
}

std::vector<int> CountryNames::of_name(const std::string& name, const std::string& place) {
  std::vector<int> members = members_of(name, place);
  if (members.empty() || members.back() < std::ssize(iso())) return members;
  faults_.add(place, in_quotes(name) + " is or holds a sector; name countries here");
  return {};
}

std::optional<std::string> CountryNames::standard_match(const std::string& name) {
  const std::string code = country_code(name);
  if (index_.contains(code) || group_keys_.contains(code) || code == "ALL") return std::nullopt;
  return matcher_.code_of(code);
}

std::vector<int> CountryNames::of_published(const std::string& code) {
  const std::string ours = standard_match(code).value_or(code);
  if (index_.contains(ours) || group_keys_.contains(ours)) return of_name(ours, "groups." + ours);
  const IsoCountry* standard = find_iso_country(code);
  for (std::size_t region = 0; standard != nullptr && region < countries_.members.size(); ++region) {
    if (std::ranges::count(split(countries_.members[region], ' '), standard, find_iso_country) > 0)
      return {static_cast<int>(region)};
  }
  return {};
}

std::vector<int> CountryNames::sectors_of_name(const std::string& name, const std::string& place) {
  const std::string code = country_code(name);
  if (const auto sector = sector_index_.find(code); sector != sector_index_.end()) return {sector->second};
  std::vector<int> sectors(code == "ALL" ? sector_index_.size() : 0);
  std::iota(sectors.begin(), sectors.end(), 0);
  if (group_keys_.contains(code)) {
    sectors = members_of(name, place);
    for (int& sector : sectors) sector -= static_cast<int>(iso().size());
    if (sectors.empty() || sectors.front() >= 0) return sectors;
    faults_.add(place, fmt::format("the group {} holds countries; name sectors here", in_quotes(name)));
    return {};
  }
  if (sectors.empty()) {
    faults_.add(place,
                fmt::format("{} is no sector of this data set and no group; the nearest is {}, and `dyntrade "
                            "countries` lists the sectors too",
                            in_quotes(name), faults_.count() > 100 ? "not sought" : nearest(name, countries_.sectors)));
  }
  return sectors;
}

std::vector<int> CountryNames::members_of(const std::string& name, const std::string& place) {
  const std::string code = country_code(name);
  if (const auto country = index_.find(code); country != index_.end()) return {country->second};
  if (const auto sector = sector_index_.find(code); sector != sector_index_.end())
    return {static_cast<int>(iso().size()) + sector->second};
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
  Group group{of_list(key, &CountryNames::members_of)};
  groups_under_way_.erase(code);
  for (const std::string& member : settings_.texts(key)) {
    const auto inner = groups_.find(country_code(member));
    if (inner != groups_.end()) group.depth = std::max(group.depth, inner->second.depth + 1);
  }
  if (group.depth == limits::nesting + 1) refuse();
  return (groups_[code] = std::move(group)).countries;
}

std::vector<int> CountryNames::of_key(const std::string& key) { return of_list(key, &CountryNames::of_name); }

std::vector<int> CountryNames::sectors_of_key(const std::string& key) {
  return of_list(key, &CountryNames::sectors_of_name);
}

std::vector<int> CountryNames::of_list(const std::string& key, Lookup lookup) {
  const std::vector<std::string> names = settings_.texts(key);
  const std::string place = settings_.place(key);
  if (names.empty()) faults_.add(place, "the list is empty; name its members, or remove the key");
  std::set<int> countries;
  for (const std::string& name : names) {
    for (const int country : (this->*lookup)(name, place)) countries.insert(country);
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
  std::vector<std::string> others = settings_.children("groups");
  others.insert(others.end(), countries_.sectors.begin(), countries_.sectors.end());
  return unknown_country_message(name, countries_, others);
}

}  // namespace dyntrade
