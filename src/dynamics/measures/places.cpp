#include "dynamics/measures/places.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "data/countries/country_names.hpp"

namespace dyntrade {
namespace {

/// From countries before merging to those of the economy. Empty unless they fill every region that they touch.
std::vector<int> whole_regions(const std::vector<int>& members, const DataDetail& detail) {
  if (!detail.is_merged()) return members;
  std::set<int> regions;
  for (const int member : members) regions.insert(detail.region_of[member]);
  const auto covered = std::ranges::count_if(detail.region_of, [&](int region) { return regions.contains(region); });
  return covered == std::ssize(members) ? std::vector(regions.begin(), regions.end()) : std::vector<int>{};
}

bool has_name(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::count(names, upper_case(name), upper_case) > 0;
}

}  // namespace

std::vector<CountryGroup> country_groups(const CountryList& economy, const DataDetail& detail,
                                         const Settings& scenario) {
  std::vector<std::string> names = scenario.children("groups");
  const bool has_own_world = has_name(names, "WORLD");
  for (const char* built_in : {"EU", "WORLD"}) {
    if (!has_name(names, built_in)) names.emplace_back(built_in);
  }
  std::vector<CountryGroup> groups;
  for (const std::string& name : names) {
    if (has_name(economy.iso, name)) continue;
    // A group of sectors, or of countries that were dropped, shows itself by a fault.
    Faults faults;
    const std::vector<int> members = CountryNames(economy, detail, SharedCodes::whole, scenario, faults)
                                         .of_name(name == "WORLD" && !has_own_world ? "all" : name, name);
    CountryGroup group{name, whole_regions(members, detail)};
    if (faults.empty() && !group.members.empty()) groups.push_back(std::move(group));
  }
  return groups;
}

std::vector<Place> each_country(const Economy& economy) {
  std::vector<Place> places;
  places.reserve(economy.iso.size());
  for (int i = 0; i < economy.countries(); ++i) places.push_back({economy.iso[i], {i}});
  return places;
}

std::vector<Place> places_named(const Solution& solution, const std::vector<std::string>& names) {
  const Economy& economy = solution.economy;
  std::vector<Place> known = each_country(economy), chosen;
  std::vector<std::string> groups;
  for (const CountryGroup& group : solution.experiment.groups) {
    known.push_back(group);
    groups.push_back(group.name);
  }
  const auto add = [&](const Place& place) {
    if (std::ranges::count(chosen, place.name, &Place::name) == 0) chosen.push_back(place);
  };
  for (const std::string& name : names) {
    const auto found =
        std::ranges::find(known, upper_case(name), [](const Place& place) { return upper_case(place.name); });
    if (found != known.end()) {
      add(*found);
    } else if (upper_case(name) == "ALL") {
      std::for_each_n(known.begin(), economy.countries(), add);
    } else {
      throw InputError(fmt::format(
          "{} is no country or group of these results; use a code of welfare.csv, such as {}, or one of the groups {}. "
          "A scenario defines its groups under [groups], and one that splits a merged region has no results",
          in_quotes(name), nearest(name, economy.iso), listed(groups)));
    }
  }
  return chosen;
}

Table membership(const std::vector<Place>& places, int countries) {
  Table table(static_cast<int>(places.size()), countries);
  for (const int place : table.held()) {
    for (const int i : places[place].members) table(place, i) = 1;
  }
  return table;
}

std::vector<int> countries_to_show(const Solution& solution, std::size_t most) {
  const int countries = solution.economy.countries();
  std::vector<std::size_t> shortest_list(countries, countries);
  const auto note = [&](const auto& list) {
    for (const int country : list) shortest_list[country] = std::min(shortest_list[country], list.size());
  };
  for (const Shock& shock : solution.experiment.shocks) {
    std::set<int> importers, exporters;
    for (const RouteShock& route : shock.routes) {
      importers.insert(route.importer);
      exporters.insert(route.exporter);
    }
    for (const auto& list : {shock.importers, shock.exporters, shock.countries}) note(list);
    for (const auto& list : {importers, exporters}) note(list);
  }
  std::vector<int> order(countries);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {},
                    [&](int i) { return std::pair(shortest_list[i], -solution.initial_steady_state.gdp(0, i)); });
  if (shortest_list[order[0]] < order.size())
    std::erase_if(order, [&](int i) { return std::cmp_equal(shortest_list[i], countries); });
  order.resize(std::min(order.size(), most));
  return order;
}

}  // namespace dyntrade
