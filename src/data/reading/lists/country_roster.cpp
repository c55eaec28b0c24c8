#include "data/reading/lists/country_roster.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "data/countries/country_codes.hpp"

namespace dyntrade::data_files {

void CountryRoster::add(const NamedCountry& country, const std::string& place, const std::string& members) {
  index_[country.code] = size();
  matcher_.add(country.code, country.name);
  list_.iso.push_back(country.code);
  list_.name.push_back(country.name);
  list_.members.push_back(members);
  places_.push_back(place);
}

std::optional<int> CountryRoster::find(const std::string& code) const {
  const auto found = index_.find(code);
  return found == index_.end() ? std::nullopt : std::optional(found->second);
}

std::string CountryRoster::own_code(const std::string& code) {
  if (index_.contains(code) || selection_.drops(code)) return code;
  if (const std::optional<std::string> listed_as = matcher_.code_of(code)) return *listed_as;
  const IsoCountry* standard = find_iso_country(code);
  return standard != nullptr && selection_.drops(standard->code) ? standard->code : code;
}

void CountryRoster::check_selection(const std::vector<Region>& regions, Context& context) {
  for (const std::string& code : selection_.drop) {
    if (!left_out_.contains(code)) context.faults.add(context.options.place("drop"), unknown(code));
  }
  for (const std::string& code : selection_.keep) {
    if (index_.contains(code) || std::ranges::count(regions, code, &Region::code) > 0) continue;
    std::string fault = unknown(code);
    // The country that was meant has just been dropped, so the usual advice would not find it.
    if (const std::optional<std::string> meant = matcher_.code_of(code))
      fault = fmt::format("{} is not a code of this data set; write {}", in_quotes(code), *meant);
    if (selection_.drops(code)) fault = in_quotes(code) + " is also in economy.drop; keep it in one of the two";
    context.faults.add(context.options.place("keep"), fault);
  }
}

int CountryCells::find(int row) {
  const std::string code = roster_.own_code(country_code(table_.text(row, column_)));
  if (const std::optional<int> country = roster_.find(code)) return *country;
  if (roster_.selection().drops(code)) roster_.note_left_out(code);
  if (roster_.left_out().contains(code)) return -1;
  if (roster_.selection().rest != Rest::unstated && !code.empty()) {
    strangers_.insert(code);
  } else {
    context_.faults.add(table_.place(row), context_.faults.count() < 100 ? roster_.unknown(code) : "unknown country");
  }
  return -1;
}

void CountryCells::report() const {
  if (strangers_.empty()) return;
  const std::vector<std::string> codes(strangers_.begin(), strangers_.end());
  const auto is_known = [](const std::string& code) {
    return find_iso_country(code) != nullptr || is_group_of_countries(code) || code == pool_code;
  };
  // Only a request to drop the other countries covers these, and only if none of them is a slip of the keys.
  const bool was_asked = roster_.selection().rest == Rest::drop && std::ranges::all_of(codes, is_known);
  (was_asked ? context_.notes : context_.warnings)
      .push_back(fmt::format("{}: left out the rows of {}, which neither the list of countries nor the flows have",
                             table_.name(), listed(codes, 6)));
}

}  // namespace dyntrade::data_files
