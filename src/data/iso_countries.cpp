#include "data/iso_countries.hpp"

#include <algorithm>
#include <map>

#include <nlohmann/json.hpp>

#include "files/csv_reader.hpp"

namespace dyntrade {
namespace {

std::vector<IsoCountry> read_iso_countries() {
  const char* const text =
#include "iso_3166.inc"
      ;
  // Codes that are widely used but not the standard's.
  const std::multimap<std::string, std::string> customary{{"GBR", "UK"},  {"GRC", "EL"},  {"ROU", "ROM"},
                                                          {"DEU", "GER"}, {"COD", "ZAR"}, {"ARE", "UAE"},
                                                          {"CHN", "PRC"}, {"KOR", "ROK"}};
  std::vector<IsoCountry> countries;
  for (const nlohmann::json& entry : nlohmann::json::parse(text).value("3166-1", nlohmann::json::array())) {
    IsoCountry& country =
        countries.emplace_back(IsoCountry{entry.at("alpha_3"), {}, {entry.at("alpha_2"), entry.at("numeric")}});
    for (const char* key : {"common_name", "name", "official_name"}) {
      if (entry.contains(key)) country.names.push_back(entry.at(key));
    }
    const auto [first, last] = customary.equal_range(country.code);
    for (auto code = first; code != last; ++code) country.other_codes.push_back(code->second);
  }
  return countries;
}

}  // namespace

const IsoCountry* find_iso_country(std::string_view code_or_name) {
  static const std::vector<IsoCountry> countries = read_iso_countries();
  const std::string wanted = plain_header(code_or_name);
  const auto matches = [&](const std::string& text) { return plain_header(text) == wanted; };
  const auto found = std::ranges::find_if(countries, [&](const IsoCountry& country) {
    return matches(country.code) || std::ranges::any_of(country.names, matches) ||
           std::ranges::any_of(country.other_codes, matches);
  });
  return found == countries.end() ? nullptr : &*found;
}

}  // namespace dyntrade
