#include "data/reading/economy/merging.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "base/format.hpp"
#include "base/text.hpp"
#include "data/parts/sector_merging.hpp"
#include "data/reading/economy/regions.hpp"

namespace dyntrade::data_files {
namespace {

/// By country, the position of its region in Countries::regions, or -1.
std::vector<int> region_memberships(const Countries& countries, Context& context) {
  const CountryRoster& roster = countries.roster;
  std::vector<int> membership(roster.size(), -1);
  std::set<std::string> codes;
  for (int r = 0; r < std::ssize(countries.regions); ++r) {
    const auto& [code, members] = countries.regions[r];
    const auto fault = [&, place = context.options.place("merge." + code)](const std::string& text) {
      context.faults.add(place, text);
    };
    if (members.empty()) fault("the list is empty; name the members");
    if (!codes.insert(code).second || (roster.find(code) && std::ranges::count(members, code) == 0)) {
      fault(fmt::format("{} is already the code of another country or region; choose a new one", in_quotes(code)));
    }
    for (const std::string& member : members) {
      const std::optional<int> found = roster.find(member);
      if (!found) {
        fault(roster.left_out().contains(member)
                  ? fmt::format("{} is also in economy.drop; keep it in one of the two", in_quotes(member))
                  : roster.unknown(member));
      } else if (std::exchange(membership[*found], r) != -1) {
        fault(fmt::format("{} is merged twice; list it once", in_quotes(member)));
      }
    }
  }
  return membership;
}

/// A region's prices are means that these two columns weight, so its members need them.
void require_weights(const WorldData& world, const std::vector<int>& membership, std::map<std::string, Faults>& gaps,
                     Faults& faults) {
  for (const auto& [name, values] :
       {std::pair{"gdp_nominal", &world.gdp_nominal}, {"investment_share", &world.investment_share}}) {
    for (std::size_t i = 0; i < values->size() && gaps.contains(name); ++i) {
      if (membership[i] != -1 && std::isnan((*values)[i])) faults.add(gaps.extract(name).mapped());
    }
  }
}

/// A region takes the place of its first member. Returns each former country's new index.
std::vector<int> merge_regions(const Countries& countries, const std::vector<int>& membership, MergedData& merged) {
  const std::vector<Region>& regions = countries.regions;
  std::vector<int> position(regions.size(), -1);
  std::vector<int> region_of;
  std::vector<std::string> places, members;
  for (int i = 0; i < merged.world.countries(); ++i) {
    const int region = membership[i];
    const bool is_new = region == -1 || position[region] == -1;
    region_of.push_back(is_new ? static_cast<int>(places.size()) : position[region]);
    if (region != -1) position[region] = region_of.back();
    if (is_new) places.push_back(merged.places[i]);
    members.resize(places.size());
    const std::string& own = region != -1 && merged.members[i].empty() ? merged.world.iso[i] : merged.members[i];
    members[region_of.back()] += (is_new ? "" : " ") + own;
  }
  merged.world = merge_countries(std::move(merged.world), region_of);
  merged.places = std::move(places);
  merged.members = std::move(members);
  for (std::size_t r = 0; r < position.size(); ++r) {
    const std::string& code = merged.world.iso[position[r]] = regions[r].code;
    if (code == pool_code && countries.roster.selection().rest == Rest::pool)
      merged.world.name[position[r]] = "Rest of the world";
  }
  return region_of;
}

/// By sector, its place once those of `merges` are added up. `codes` gets the code of each place.
std::vector<int> sector_groups(const SectorTables& sectors, const std::vector<Region>& merges,
                               std::vector<std::string>& codes, Context& context) {
  const SectorData& data = sectors.data;
  std::vector<std::string> code_of = data.code;
  std::vector<bool> merged(data.sectors());
  for (const auto& [code, members] : select_sectors(merges, data.code, context)) {
    const auto fault = [&, place = context.options.place("merge_sectors." + code)](const std::string& text) {
      context.faults.add(place, text);
    };
    if (members.empty()) fault("the list is empty; name the sectors");
    if (sectors.find(code) && std::ranges::count(members, upper_case(code)) == 0) {
      fault(in_quotes(code) + " is already the code of another sector; choose a new one");
    }
    for (const std::string& member : members) {
      const std::optional<int> found = sectors.find(member);
      if (!found) {
        fault(fmt::format("{} is no sector of the data; the nearest is {}", in_quotes(member),
                          nearest(member, data.code)));
      } else if (merged[*found]) {
        fault(in_quotes(member) + " is merged twice; list it once");
      } else {
        merged[*found] = true;
        code_of[*found] = code;
      }
    }
  }
  std::vector<int> group_of;
  for (const std::string& code : code_of) {
    group_of.push_back(static_cast<int>(std::ranges::find(codes, code) - codes.begin()));
    if (group_of.back() == std::ssize(codes)) codes.push_back(code);
  }
  return group_of;
}

Table sum_over_sectors(const SectorData& data) {
  Table total = Table::like(data.flows[0]);
  for (const Table& flows : data.flows)
    std::ranges::transform(total.values(), flows.values(), total.values().begin(), std::plus{});
  return total;
}

void rename(MergedData& merged, Context& context) {
  WorldData& world = merged.world;
  for (const auto& [code, name] : context.options.names) {
    const auto sector = std::ranges::find(merged.sectors.code, code, upper_case);
    const auto country = std::ranges::find(world.iso, code);
    if (sector != merged.sectors.code.end()) {
      merged.sectors.name[sector - merged.sectors.code.begin()] = name;
    } else if (country != world.iso.end()) {
      world.name[country - world.iso.begin()] = name;
    } else {
      context.faults.add(context.options.place("names." + code),
                         unknown_country_message(code, {world.iso, world.name, merged.members}));
    }
  }
}

}  // namespace

MergedData merge_as_asked(Sales sales, Countries& countries, const std::vector<Region>& sector_merges,
                          DataDetail detail, Context& context) {
  const CountryList& before = countries.roster.list();
  const bool merges = !countries.regions.empty() || !sector_merges.empty();
  MergedData merged{.world = countries.figures.columns,
                    .places = countries.roster.places(),
                    .members = before.members,
                    .by_sector = sales.by_sector,
                    .record = std::move(sales.record),
                    .output_file = sales.output_file};
  merged.world.iso = before.iso;
  merged.world.name = before.name;

  const std::vector<int> membership = region_memberships(countries, context);
  require_weights(merged.world, membership, countries.figures.gaps, context.faults);
  std::vector<std::string> sector_codes;
  const std::vector<int> group_of = sector_groups(sales.sectors, sector_merges, sector_codes, context);
  if (context.with_prices) {
    merged.world.flows = std::move(sales.sectors.data.flows[0]);
  } else {
    merged.world.flows = sum_over_sectors(sales.sectors.data);
    merged.sectors = std::move(sales.sectors.data);
  }
  if (merges) {
    context.faults.throw_if_any();
    detail.countries = {before.iso, before.name, before.members, merged.sectors.code};
    detail.group_of = group_of;
    if (context.with_prices) {
      detail.flows.push_back(merged.world.flows);
      detail.tariffs.resize(1);
    }
    detail.region_of = merge_regions(countries, membership, merged);
    if (!context.with_prices) {
      merged.sectors = merge_table(std::move(merged.sectors), detail);
      merged.sectors.code = sector_codes;
    }
  }
  merged.detail = std::move(detail);
  rename(merged, context);
  return merged;
}

DataSet data_set_of(MergedData merged, Context context) {
  if (!context.with_prices) merged.world.sectors = std::make_shared<const SectorData>(std::move(merged.sectors));
  context.negatives.report(context.warnings);
  DataSet set{.world = std::move(merged.world),
              .warnings = std::move(context.warnings),
              .members = std::move(merged.members),
              .notes = merged.record.notes(),
              .detail = std::move(merged.detail)};
  std::ranges::move(context.notes, std::back_inserter(set.notes));
  return set;
}

}  // namespace dyntrade::data_files
