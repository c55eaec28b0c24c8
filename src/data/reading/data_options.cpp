#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/format.hpp"
#include "data/reading/data_files.hpp"
#include "data/reading/regions.hpp"

namespace dyntrade::data_files {

std::string unknown_country(const std::string& code, const Reading& reading) {
  return unknown_country_message(code, {reading.world.iso, reading.world.name, reading.members});
}

std::string account_of(const std::string& file, const std::vector<std::string>& steps) {
  std::string line = file + ':';
  for (const std::string& step : steps) line += (&step == steps.data() ? " " : "; ") + step;
  return line;
}

std::vector<std::string> notes_of(const Reading& reading) {
  std::vector<std::string> notes = reading.notes;
  if (!reading.steps.empty()) notes.insert(notes.begin(), account_of(reading.trade_file, reading.steps));
  return notes;
}

void check_options_were_used(Reading& reading) {
  const DataOptions& options = reading.options;
  for (const std::string& code : options.drop) {
    if (reading.dropped.contains(code)) continue;
    reading.faults.add(options.place("drop"), unknown_country(code, reading));
  }
  for (const std::string& code : options.keep) {
    if (reading.index.contains(code) || std::ranges::count(reading.regions, code, &Region::code) > 0) continue;
    std::string fault = unknown_country(code, reading);
    // The country that was meant has just been dropped, so the usual advice would not find it.
    if (const std::optional<std::string> meant = reading.matcher.code_of(code))
      fault = fmt::format("{} is not a code of this data set; write {}", in_quotes(code), *meant);
    if (std::ranges::count(options.drop, code) > 0)
      fault = in_quotes(code) + " is also in economy.drop; keep it in one of the two";
    reading.faults.add(options.place("keep"), fault);
  }
  if (options.year && reading.years.empty()) {
    reading.faults.add(options.place("year"), "no file has a year column to choose from; remove the key");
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
  const std::vector<Region>& regions = reading.regions;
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
  std::vector<int> position(reading.regions.size(), -1);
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
  reading.world = merge_countries(std::move(reading.world), region_of);
  reading.places = std::move(places);
  reading.members = std::move(members);
  reading.unlisted_countries = 0;
  for (std::size_t r = 0; r < position.size(); ++r) {
    const std::string& code = reading.world.iso[position[r]] = reading.regions[r].code;
    if (code == pool_code && reading.options.rest == Rest::pool) reading.world.name[position[r]] = "Rest of the world";
  }
  return region_of;
}

}  // namespace dyntrade::data_files
