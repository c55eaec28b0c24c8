#include "data/countries/country_codes.hpp"

#include <algorithm>
#include <array>

#include "base/format.hpp"
#include "base/text.hpp"
#include "files/csv_reader.hpp"

namespace dyntrade::data_files {
namespace {

/// Each code has a space on either side.
struct AreaCodes {
  std::string_view world, groups, unspecified;
};

constexpr AreaCodes un_areas{
    " 0 ", " 97 918 975 EU2 R4 R20 EAS ECS LCN LDC MEA NAC SAS SSF ",
    " 129 221 290 471 472 473 527 568 577 636 637 697 837 838 839 849 879 898 899 _X X1 X2 XX A49 A59 A79 E19 E29 F19 "
    "F49 F97 O19 BUN FRE SPE UNS "};
constexpr AreaCodes imf_areas{" 1 G001 ",
                              " 80 92 110 163 170 200 205 400 405 440 505 603 605 758 901 903 998 A10 B0 E1 F1 F6 F97 "
                              "R14 U2 XR29 XR43 XS25 1C_080 1C_092 1C_440 1C_903 ",
                              " 399 489 598 799 884 898 899 910 TX399 TX489 TX598 TX799 TX884 TX898 TX899 TX910 _X E19 "
                              "F19 XR44 "};

/// The IMF's present site writes its groups as G110, GX170 or G1201.
bool is_imf_group(std::string_view code) {
  if (!code.starts_with('G')) return false;
  code.remove_prefix(code.starts_with("GX") ? 2 : 1);
  return code.size() >= 3 && is_digits(code);
}

bool starts_with_any(const std::string& plain, std::initializer_list<std::string_view> starts) {
  return std::ranges::any_of(starts, [&](std::string_view start) { return plain.starts_with(start); });
}

/// This and the next are for files that have names in place of codes.
bool names_unspecified_area(std::string_view name) {
  const std::string plain = plain_header(name);
  return name.ends_with(" NES") || plain.ends_with("notspecified") || plain.ends_with("notallocated") ||
         starts_with_any(plain, {"bunkers", "freezones", "specialcategories", "unspecified", "othercountriesnie"});
}

/// The groups of the IMF and the regions of WITS. Their longer names vary, as in "Euro Area (EA)".
bool names_group(std::string_view name) {
  static constexpr std::array<std::string_view, 5> whole_names{"africa", "cis", "europe", "northamerica", "southasia"};
  const std::string plain = plain_header(name);
  return std::ranges::count(whole_names, plain) > 0 ||
         starts_with_any(plain,
                         {"advancedeconomies", "allcountries", "communityofindependent", "developingasia", "eastasia",
                          "emdes", "emerging", "eumemberstates", "euroarea", "europeanunion", "europecentralasia",
                          "exportearnings", "latinamerica", "middleeast", "subsaharanafrica", "westernhemisphere"});
}

}  // namespace

std::string_view unguarded(std::string_view text) {
  const bool guarded = text.size() > 1 && text[0] == '\'' && std::string_view("=+-@").find(text[1]) != text.npos;
  return guarded ? text.substr(1) : text;
}

std::string country_code(std::string_view text) { return upper_case(unguarded(trimmed(text))); }

bool is_world_total(std::string_view code_or_name) {
  static constexpr std::array<std::string_view, 9> totals{"wld", "world", "w00",        "total",     "totals",
                                                          "all", "sum",   "grandtotal", "worldtotal"};
  return std::ranges::find(totals, plain_header(code_or_name)) != totals.end();
}

bool is_group_of_countries(std::string_view code) {
  const std::string plain = plain_header(code);
  // A number may be a user's own code.
  return is_world_total(code) || (is_european_union(code) && !is_digits(code)) || plain == "oecd" || plain == "asean";
}

bool is_european_union(std::string_view code) {
  static constexpr std::array<std::string_view, 12> codes{"eu",  "eu15", "eu25", "eu27",          "eu272020", "eu28",
                                                          "eun", "eur",  "euu",  "europeanunion", "97",       "918"};
  return std::ranges::find(codes, plain_header(code)) != codes.end();
}

Area published_area(std::string_view code, bool is_imf) {
  const AreaCodes& codes = is_imf ? imf_areas : un_areas;
  const std::string word = fmt::format(" {} ", plain_number(code));
  const auto is_in = [&](std::string_view list) { return list.find(word) != std::string_view::npos; };
  if (is_world_total(code) || is_in(codes.world)) return Area::world;
  if (is_in(codes.unspecified) || names_unspecified_area(code)) return Area::unspecified;
  const bool is_group =
      is_group_of_countries(code) || is_in(codes.groups) || names_group(code) || (is_imf && is_imf_group(code));
  return is_group ? Area::group : Area::unknown;
}

}  // namespace dyntrade::data_files
