#include "data/countries/country_names.hpp"

#include <algorithm>
#include <numeric>

#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "data/countries/builtin_groups.hpp"
#include "data/countries/country_codes.hpp"

namespace dyntrade {

using data_files::country_code;

CountryNames::CountryNames(const CountryList& countries, const Settings& settings, Faults& faults)
    : countries_(countries), settings_(settings), faults_(faults) {
  for (const std::string& code : countries.iso) index_.try_emplace(code, index_.size());
  for (std::size_t i = 0; i < countries.iso.size(); ++i) matcher_.add(countries.iso[i], countries.name[i]);
  for (const std::string& code : countries.sectors) sector_index_.try_emplace(country_code(code), sector_index_.size());
  for (const std::string& name : settings.children("groups"))
    group_keys_.try_emplace(country_code(name), "groups." + name);
}

CountryNames::CountryNames(const CountryList& economy, const DataDetail& detail, SharedCodes shared,
                           const Settings& settings, Faults& faults)
    : CountryNames(detail.is_merged() ? detail.countries : economy, settings, faults) {
  shared_ = shared;
  if (!detail.is_merged()) return;
  add_merged(economy.iso, detail.region_of, 0);
  if (has_sectors()) add_merged(economy.sectors, detail.group_of, static_cast<int>(iso().size()));
}

void CountryNames::add_merged(const std::vector<std::string>& codes, const std::vector<int>& place_of,
                              int first_index) {
  std::vector<std::vector<int>> members(codes.size());
  for (int k = 0; k < std::ssize(place_of); ++k) members[place_of[k]].push_back(first_index + k);
  for (std::size_t k = 0; k < codes.size(); ++k) {
    const std::string code = country_code(codes[k]);
    if (members[k].size() == 1 && index_of(code) == members[k][0]) continue;
    for (const int member : members[k]) {
      if (index_of(code) != member) merged_away_.insert(member);
    }
    merged_.try_emplace(code, members[k]);
  }
}

void CountryNames::check_groups() {
  // The members of these groups are gone, which matters only where something else names them.
  std::vector<std::string> dropped =
      settings_.has("economy.drop") ? settings_.texts("economy.drop") : std::vector<std::string>{};
  std::set<std::string> unchecked;
  while (!dropped.empty()) {
    const std::string code = country_code(dropped.back());
    dropped.pop_back();
    if (group_keys_.contains(code) && unchecked.insert(code).second)
      std::ranges::copy(settings_.texts(group_keys_.at(code)), std::back_inserter(dropped));
  }
  for (const std::string& name : settings_.children("groups")) {
    const std::string code = country_code(name), key = "groups." + name;
    const bool is_repeated = index_of(code) || group_keys_.at(code) != key;
    // A region may be made of the group of its own name.
    if (is_repeated || (merged_.contains(code) && merged_.at(code) != of_group(code, name, settings_.place(key)))) {
      faults_.add(settings_.place(key), "a country, a sector or another group has that name; choose a new one");
    } else if (!unchecked.contains(code)) {
      members_of(name, settings_.place(key));
    }
  }
}

std::optional<int> CountryNames::index_of(const std::string& code) const {
  if (const auto country = index_.find(code); country != index_.end()) return country->second;
  const auto sector = sector_index_.find(code);
  return sector == sector_index_.end() ? std::nullopt : std::optional(static_cast<int>(iso().size()) + sector->second);
}

bool CountryNames::is_own_name(const std::string& name) const {
  return index_of(country_code(name)) || group_keys_.contains(country_code(name));
}

bool CountryNames::is_merged_away(const std::string& name) const {
  return merged_away_.contains(index_of(country_code(name)).value_or(-1));
}

bool CountryNames::is_shared(const std::string& name) const {
  return merged_.contains(country_code(name)) && index_of(country_code(name));
}

std::vector<int> CountryNames::of_name(const std::string& name, const std::string& place) {
  std::vector<int> members = members_of(name, place);
  if (members.empty() || members.back() < std::ssize(iso())) return members;
  faults_.add(place, in_quotes(name) + " is or holds a sector; name countries here");
  return {};
}

std::optional<std::string> CountryNames::standard_match(const std::string& name) {
  const std::string code = country_code(name);
  if (index_.contains(code) || group_keys_.contains(code) || merged_.contains(code) || code == "ALL")
    return std::nullopt;
  return matcher_.code_of(code);
}

std::vector<int> CountryNames::of_published(const std::string& code) {
  const std::string ours = standard_match(code).value_or(code);
  if (index_.contains(ours) || group_keys_.contains(ours) || merged_.contains(ours))
    return of_name(ours, "groups." + ours);
  const IsoCountry* standard = find_iso_country(code);
  for (std::size_t region = 0; standard != nullptr && region < countries_.members.size(); ++region) {
    if (std::ranges::count(split(countries_.members[region], ' '), standard, find_iso_country) > 0)
      return {static_cast<int>(region)};
  }
  return {};
}

std::vector<int> CountryNames::sectors_of_name(const std::string& name, const std::string& place) {
  const std::string code = country_code(name);
  const bool is_merged = merged_.contains(code) && merged_.at(code)[0] >= std::ssize(iso()) &&
                         (shared_ == SharedCodes::whole || !sector_index_.contains(code));
  if (!is_merged && sector_index_.contains(code)) return {sector_index_.at(code)};
  std::vector<int> sectors(code == "ALL" ? sector_index_.size() : 0);
  std::iota(sectors.begin(), sectors.end(), 0);
  if (is_merged || group_keys_.contains(code) || !of_builtin_group(code).empty()) {
    sectors = is_merged ? merged_.at(code) : members_of(name, place);
    for (int& sector : sectors) sector -= static_cast<int>(iso().size());
    if (sectors.empty() || sectors.front() >= 0) return sectors;
    faults_.add(place, fmt::format("the group {} holds countries; name sectors here", in_quotes(name)));
    return {};
  }
  if (sectors.empty() && (code == "GOODS" || code == "SERVICES")) {
    faults_.add(
        place,
        fmt::format("the group {0} is built in only for the sectors of the built-in data; list yours in groups.{0}",
                    lower_case(code)));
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
  const std::optional<int> own = index_of(code);
  if (merged_.contains(code) && (shared_ == SharedCodes::whole || !own) && !groups_under_way_.contains(code))
    return merged_.at(code);
  if (own) return {*own};
  if (const auto group = groups_.find(code); group != groups_.end()) return group->second.countries;
  if (group_keys_.contains(code)) return of_group(code, name, place);
  if (std::vector<int> members = of_builtin_group(code); !members.empty()) return members;
  std::vector<int> all(code == "ALL" ? iso().size() : 0);
  std::iota(all.begin(), all.end(), 0);
  if (all.empty()) faults_.add(place, unknown_name_message(name));
  return all;
}

std::vector<int> CountryNames::of_builtin_group(const std::string& code) {
  if (groups_.contains(code)) return groups_.at(code).countries;
  const BuiltinGroup group = builtin_group(code, countries_);
  if (group.members.empty()) return {};
  std::vector<int>& members = groups_[code].countries;
  const bool of_countries = code == "EU";
  for (const std::string& member : group.members)
    members.push_back(of_countries ? index_.at(member)
                                   : static_cast<int>(iso().size()) + sector_index_.at(country_code(member)));
  if (!group.lacking.empty()) {
    warnings_.push_back(
        fmt::format("the group {} is without {}, which these data do not have as countries of their own; to choose its "
                    "members yourself, set groups.{}",
                    code, listed(group.lacking, 8), code));
  }
  return members;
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
  for (const auto& entry : merged_) others.push_back(entry.first);
  return unknown_country_message(name, countries_, others);
}

}  // namespace dyntrade
