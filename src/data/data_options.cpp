#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <fmt/core.h>

#include "data/data_files.hpp"
#include "data/regions.hpp"

namespace dyntrade::data_files {

std::string unknown_country(const std::string& code, const Reading& reading) {
  return unknown_country_message(code, {reading.world.iso, reading.world.name, reading.members});
}

void check_options_were_used(Reading& reading) {
  const DataOptions& options = reading.options;
  for (const std::string& code : options.drop) {
    if (reading.dropped.contains(code)) continue;
    reading.faults.add(options.place("drop"), unknown_country(code, reading));
  }
  if (options.year && reading.years.empty()) {
    reading.faults.add(options.place("year"), "neither file has a year column to choose from; remove the key");
  }
  if (reading.years.size() > 1 && reading.years.begin()->second != reading.years.rbegin()->second) {
    reading.warnings.push_back(fmt::format("{} is of {} but {} is of {}", reading.years.begin()->first,
                                           in_quotes(reading.years.begin()->second), reading.years.rbegin()->first,
                                           in_quotes(reading.years.rbegin()->second)));
  }
}

void rename_countries(Reading& reading, const std::vector<std::string>& sector_codes) {
  for (const auto& [code, name] : reading.options.names) {
    const auto found = std::ranges::find(reading.world.iso, code);
    if (std::ranges::count(sector_codes, code) > 0) continue;
    if (found == reading.world.iso.end()) {
      reading.faults.add(reading.options.place("names." + code), unknown_country(code, reading));
    } else {
      reading.world.name[found - reading.world.iso.begin()] = name;
    }
  }
}

std::vector<int> region_memberships(Reading& reading) {
  const std::vector<Region>& regions = reading.options.merge;
  std::vector<int> membership(reading.world.countries(), -1);
  std::set<std::string> codes;
  for (int r = 0; r < static_cast<int>(regions.size()); ++r) {
    const auto& [code, members] = regions[r];
    const auto fault = [&, place = reading.options.place("merge." + code)](const std::string& text) {
      reading.faults.add(place, text);
    };
    if (members.empty()) fault("the list is empty; name the members");
    if (!codes.insert(code).second || (reading.index.contains(code) && std::ranges::count(members, code) == 0)) {
      fault(fmt::format("{} is already the code of another country or region; choose a new one", in_quotes(code)));
    }
    for (const std::string& member : members) {
      const auto found = reading.index.find(member);
      if (found == reading.index.end()) {
        fault(reading.dropped.contains(member)
                  ? fmt::format("{} is also in economy.drop; keep it in one of the two", in_quotes(member))
                  : unknown_country(member, reading));
      } else if (std::exchange(membership[found->second], r) != -1) {
        fault(fmt::format("{} is merged twice; list it once", in_quotes(member)));
      }
    }
  }
  return membership;
}

std::vector<int> merge_regions(Reading& reading, const std::vector<int>& membership) {
  std::vector<int> position(reading.options.merge.size(), -1);
  std::vector<int> region_of;
  std::vector<std::string> places, members;
  for (int i = 0; i < reading.world.countries(); ++i) {
    const int region = membership[i];
    const bool is_new = region == -1 || position[region] == -1;
    region_of.push_back(is_new ? static_cast<int>(places.size()) : position[region]);
    if (region != -1) position[region] = region_of.back();
    if (is_new) places.push_back(reading.places[i]);
    members.resize(places.size());
    const std::string& own = region != -1 && reading.members[i].empty() ? reading.world.iso[i] : reading.members[i];
    members[region_of.back()] += (is_new ? "" : " ") + own;
  }
  reading.world = merge_countries(reading.world, region_of);
  reading.places = std::move(places);
  reading.members = std::move(members);
  for (std::size_t r = 0; r < position.size(); ++r) reading.world.iso[position[r]] = reading.options.merge[r].code;
  return region_of;
}

}  // namespace dyntrade::data_files
