#include "data/countries/country_matcher.hpp"

#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "data/countries/country_codes.hpp"

namespace dyntrade {
namespace {

/// 0 for a number, and otherwise its length.
std::size_t form_of(const std::string& code) { return is_digits(code) ? 0 : code.size(); }

}  // namespace

void CountryMatcher::add(const std::string& code, const std::string& name) {
  if (by_code_.try_emplace(code, entries_.size()).second) entries_.push_back({code, name});
  is_indexed_ = false;
}

std::optional<std::string> CountryMatcher::code_of(std::string_view text) {
  const std::string code = data_files::country_code(text);
  if (by_code_.contains(code)) return code;
  if (!is_indexed_) index_standard_codes();
  const auto own = by_own_name_.find(std::string(plain_number(code)));
  if (own != by_own_name_.end() && !own->second.empty()) return own->second;
  auto standard = by_standard_.find(find_iso_country(code));
  // WITS still gives Serbia the number of Serbia and Montenegro.
  if (standard == by_standard_.end() && code == "891") standard = by_standard_.find(find_iso_country("SRB"));
  if (standard != by_standard_.end() && !standard->second.empty()) return standard->second;
  return std::nullopt;
}

bool CountryMatcher::settle_on_imf_numbers() {
  is_indexed_ = false;
  return has_imf_numbers_ = std::ranges::all_of(entries_, [](const Entry& entry) {
           if (!is_digits(entry.code)) return true;
           const IsoCountry* by_number = find_imf_country(entry.code);
           const IsoCountry* by_name = entry.name == entry.code ? nullptr : find_iso_country(entry.name);
           return by_number != nullptr && (by_name == nullptr || by_name == by_number);
         });
}

void CountryMatcher::index_standard_codes() {
  const auto by_code = [&](const std::string& code) {
    return has_imf_numbers_ && is_digits(code) ? find_imf_country(code) : find_iso_country(code);
  };
  // A user's own numbers, or the two letters of American states, are some country's by chance. So a code of such a
  // form counts only where three quarters of those in the list are standard.
  std::map<std::size_t, int> lead_of_standard;
  for (const Entry& entry : entries_) lead_of_standard[form_of(entry.code)] += by_code(entry.code) != nullptr ? 1 : -3;
  by_own_name_.clear();
  by_standard_.clear();
  const auto note = [](auto& index, const auto& key, const std::string& code) {
    if (const auto [earlier, is_new] = index.try_emplace(key, code); !is_new && earlier->second != code)
      earlier->second.clear();
  };
  for (const auto& [code, name] : entries_) {
    note(by_own_name_, upper_case(name), code);
    note(by_own_name_, std::string(plain_number(code)), code);
    const bool is_trusted = form_of(code) > 2 || lead_of_standard[form_of(code)] >= 0;
    const IsoCountry* country = name == code ? nullptr : find_iso_country(name);
    if (country == nullptr && is_trusted) country = by_code(code);
    if (country != nullptr) note(by_standard_, country, code);
  }
  is_indexed_ = true;
}

}  // namespace dyntrade
