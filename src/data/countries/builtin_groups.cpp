#include "data/countries/builtin_groups.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <string_view>

#include "base/text.hpp"
#include "data/countries/iso_countries.hpp"

namespace dyntrade {
namespace {

struct Membership {
  std::string_view code;
  int first_year, last_year = std::numeric_limits<int>::max();
};

/// The United Kingdom stayed in the customs union until the end of 2020.
constexpr std::array<Membership, 28> union_members{
    {{"AUT", 1995}, {"BEL", 1958}, {"BGR", 2007}, {"CYP", 2004}, {"CZE", 2004},       {"DEU", 1958}, {"DNK", 1973},
     {"ESP", 1986}, {"EST", 2004}, {"FIN", 1995}, {"FRA", 1958}, {"GBR", 1973, 2020}, {"GRC", 1981}, {"HRV", 2013},
     {"HUN", 2004}, {"IRL", 1973}, {"ITA", 1958}, {"LTU", 2004}, {"LUX", 1958},       {"LVA", 2004}, {"MLT", 2004},
     {"NLD", 1958}, {"POL", 2004}, {"PRT", 1986}, {"ROU", 2007}, {"SVK", 2004},       {"SVN", 2004}, {"SWE", 1995}}};

std::vector<std::string> members_in(std::optional<int> year) {
  const int when = year.value_or(std::numeric_limits<int>::max());
  std::vector<std::string> codes;
  for (const auto& [code, first_year, last_year] : union_members) {
    if (first_year <= when && when <= last_year) codes.emplace_back(code);
  }
  return codes;
}

/// The sectors of the built-in data.
constexpr std::array<std::string_view, 26> builtin_goods{
    "A01", "A02", "A03", "B05",  "B06",  "B07", "B08", "C10T12", "C13T15", "C16", "C17_18", "C19",      "C20",
    "C21", "C22", "C23", "C24A", "C24B", "C25", "C26", "C27",    "C28",    "C29", "C301",   "C302T309", "C31T33"};
constexpr std::array<std::string_view, 2> builtin_services{"B09", "SERV"};

std::string standard_code(const std::string& code) {
  const IsoCountry* country = find_iso_country(code);
  return country != nullptr ? country->code : code;
}

/// The standard codes of the countries that an entry of the list stands for.
std::vector<std::string> countries_in(const CountryList& data, std::size_t entry) {
  const bool is_region = entry < data.members.size() && !data.members[entry].empty();
  std::vector<std::string> countries = is_region ? split(data.members[entry], ' ') : std::vector{data.iso[entry]};
  std::ranges::transform(countries, countries.begin(), standard_code);
  return countries;
}

BuiltinGroup union_in(const CountryList& data) {
  BuiltinGroup group{.lacking = members_in(std::nullopt)};
  for (const int entry : european_union(data, std::nullopt)) {
    group.members.push_back(data.iso[entry]);
    for (const std::string& country : countries_in(data, entry)) std::erase(group.lacking, country);
  }
  return group;
}

/// A sector with any other code could be either, so such data have neither group.
BuiltinGroup sectors_in(const CountryList& data, bool services) {
  BuiltinGroup group;
  for (const std::string& sector : data.sectors) {
    const bool is_service = std::ranges::count(builtin_services, upper_case(sector)) > 0;
    if (!is_service && std::ranges::count(builtin_goods, upper_case(sector)) == 0) return {};
    if (is_service == services) group.members.push_back(sector);
  }
  return group;
}

}  // namespace

std::vector<int> european_union(const CountryList& data, std::optional<int> year) {
  const std::vector<std::string> members = members_in(year);
  const auto is_member = [&](const std::string& code) { return std::ranges::count(members, code) > 0; };
  std::vector<int> entries;
  for (int i = 0; i < std::ssize(data.iso); ++i) {
    if (std::ranges::all_of(countries_in(data, i), is_member)) entries.push_back(i);
  }
  return entries;
}

bool is_in_european_union(const std::string& country, std::optional<int> year) {
  return std::ranges::count(members_in(year), standard_code(country)) > 0;
}

BuiltinGroup builtin_group(const std::string& name, const CountryList& data) {
  if (name == "EU") return union_in(data);
  return name == "GOODS" || name == "SERVICES" ? sectors_in(data, name == "SERVICES") : BuiltinGroup{};
}

}  // namespace dyntrade
