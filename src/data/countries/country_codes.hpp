#pragma once

#include <string>
#include <string_view>

/// The codes in data files that stand for something other than one country.
namespace dyntrade::data_files {

/// The code of the countries that economy.rest pools.
inline const std::string pool_code = "ROW";

/// Undoes the apostrophe with which our writer keeps a spreadsheet from running text as a formula.
std::string_view unguarded(std::string_view text);
/// A code as it is compared and reported.
std::string country_code(std::string_view text);

bool is_world_total(std::string_view code_or_name);
/// The world, or a well-known part of it such as the European Union.
bool is_group_of_countries(std::string_view code);
/// Under any of its codes, those of the publishers included.
bool is_european_union(std::string_view code);

/// What a publisher means by a code that is no country's.
enum class Area {
  /// Never taken for a total, since it may be a country that we do not know.
  unknown,
  world,
  /// A sum of countries, such as the euro area.
  group,
  /// Trade that is assigned to no country, such as "Areas, nes", bunkers and free zones.
  unspecified
};
/// For the codes of Comtrade, BACI and WITS, or else for those of the IMF, whose numbers mean other things.
Area published_area(std::string_view code, bool is_imf);

}  // namespace dyntrade::data_files
