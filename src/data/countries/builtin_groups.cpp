#include "data/countries/builtin_groups.hpp"

#include <algorithm>
#include <array>
#include <string_view>

#include "base/text.hpp"
#include "data/countries/iso_countries.hpp"

namespace dyntrade {
namespace {

constexpr std::array<std::string_view, 27> european_union{
    "AUT", "BEL", "BGR", "CYP", "CZE", "DEU", "DNK", "ESP", "EST", "FIN", "FRA", "GRC", "HRV", "HUN",
    "IRL", "ITA", "LTU", "LUX", "LVA", "MLT", "NLD", "POL", "PRT", "ROU", "SVK", "SVN", "SWE"};

/// The sectors of the built-in data.
constexpr std::array<std::string_view, 26> builtin_goods{
    "A01", "A02", "A03", "B05",  "B06",  "B07", "B08", "C10T12", "C13T15", "C16", "C17_18", "C19",      "C20",
    "C21", "C22", "C23", "C24A", "C24B", "C25", "C26", "C27",    "C28",    "C29", "C301",   "C302T309", "C31T33"};
constexpr std::array<std::string_view, 2> builtin_services{"B09", "SERV"};

std::string standard_code(const std::string& code) {
  const IsoCountry* country = find_iso_country(code);
  return country != nullptr ? country->code : code;
}

BuiltinGroup union_in(const CountryList& data) {
  BuiltinGroup group{.lacking = {european_union.begin(), european_union.end()}};
  const auto is_member = [](const std::string& code) { return std::ranges::count(european_union, code) > 0; };
  for (std::size_t i = 0; i < data.iso.size(); ++i) {
    const bool is_region = i < data.members.size() && !data.members[i].empty();
    std::vector<std::string> countries = is_region ? split(data.members[i], ' ') : std::vector{data.iso[i]};
    std::ranges::transform(countries, countries.begin(), standard_code);
    if (!std::ranges::all_of(countries, is_member)) continue;
    group.members.push_back(data.iso[i]);
    for (const std::string& country : countries) std::erase(group.lacking, country);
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

BuiltinGroup builtin_group(const std::string& name, const CountryList& data) {
  if (name == "EU") return union_in(data);
  return name == "GOODS" || name == "SERVICES" ? sectors_in(data, name == "SERVICES") : BuiltinGroup{};
}

}  // namespace dyntrade
