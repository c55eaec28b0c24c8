#include "data/countries/country_advice.hpp"

#include <algorithm>
#include <cctype>
#include <optional>

#include "base/faults.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "base/text_table.hpp"
#include "data/countries/iso_countries.hpp"

namespace dyntrade {
namespace {

/// In lower case, with one space before and after each word.
std::string spaced_words(std::string_view text) {
  std::string words = " ";
  for (const char letter : lower_case(text)) {
    const bool in_word = std::isalnum(static_cast<unsigned char>(letter)) != 0 || (letter & 0x80) != 0;
    if (in_word || words.back() != ' ') words += in_word ? letter : ' ';
  }
  return words.back() == ' ' ? words : words + ' ';
}

class Adviser {
 public:
  explicit Adviser(const CountryList& countries) : countries_(countries) {}

  std::string label(std::size_t i) const {
    const std::string& code = countries_.iso[i];
    return countries_.name[i] == code ? code : fmt::format("{} ({})", code, short_name(countries_.name[i]));
  }

  std::optional<std::size_t> first_where(const auto& holds) const {
    for (std::size_t i = 0; i < countries_.iso.size(); ++i) {
      if (holds(i)) return i;
    }
    return std::nullopt;
  }

  std::optional<std::size_t> region_with(const std::string& code) const {
    return first_where([&](std::size_t i) {
      return i < countries_.members.size() && std::ranges::count(split(countries_.members[i], ' '), code) > 0;
    });
  }

  /// The entry of the data that is this country, under any of its codes or names.
  std::optional<std::size_t> entry_of(const IsoCountry& country) const {
    return first_where([&](std::size_t i) {
      return countries_.iso[i] == country.code || find_iso_country(countries_.name[i]) == &country;
    });
  }

  /// The entries with a word in their name that starts with `word`.
  std::vector<std::string> named_like(const std::string& word) const {
    std::string start = spaced_words(word);
    start.pop_back();
    std::vector<std::string> labels;
    for (std::size_t i = 0; word.size() > 3 && i < countries_.iso.size(); ++i) {
      if (spaced_words(countries_.name[i]).find(start) != std::string::npos) labels.push_back(label(i));
    }
    return labels;
  }

 private:
  const CountryList& countries_;
};

}  // namespace

std::string unknown_country_message(const std::string& word, const CountryList& countries,
                                    const std::vector<std::string>& groups) {
  if (word.empty()) return "a country code is empty; fill it in (Namibia's NA is often lost)";
  constexpr std::string_view to_list = "`dyntrade countries` lists those that it has";
  const Adviser adviser(countries);
  const IsoCountry* standard = find_iso_country(word);
  const std::string quoted = in_quotes(word);
  auto region = adviser.region_with(upper_case(word));
  if (!region && standard != nullptr) region = adviser.region_with(standard->code);
  if (region) {
    return fmt::format("{} is part of the region {} in this data set; write {}", quoted, adviser.label(*region),
                       countries.iso[*region]);
  }
  if (standard != nullptr) {
    if (const auto entry = adviser.entry_of(*standard)) {
      return fmt::format("{} is not a code of this data set; write {}", quoted, adviser.label(*entry));
    }
    const std::string& name = standard->names.front();
    const auto listed_in_name = [&](std::size_t i) {
      return (" + " + countries.name[i] + " + ").find(" + " + name + " + ") != std::string::npos;
    };
    if (const auto entry = adviser.first_where(listed_in_name)) {
      return fmt::format("{} is part of the region {} in this data set; write {}", quoted, adviser.label(*entry),
                         countries.iso[*entry]);
    }
    return fmt::format("{} is a valid country ({}), but it is not in this data set; {}", quoted, name, to_list);
  }
  const std::string fault =
      fmt::format("{} is no country of this data set{}", quoted, groups.empty() ? "" : " and no group");
  if (const std::vector<std::string> named = adviser.named_like(word); !named.empty()) {
    return fmt::format("{}; write its code, perhaps {}", fault, listed(named, 4));
  }
  std::vector<std::string> known = countries.iso;
  known.insert(known.end(), groups.begin(), groups.end());
  known.insert(known.end(), countries.name.begin(), countries.name.end());
  const std::string best = nearest(word, known);
  if (edit_distance(lower_case(word), lower_case(best)) > std::max<int>(1, static_cast<int>(word.size()) / 3)) {
    return fmt::format("{}; {}", fault, to_list);
  }
  const auto entry =
      adviser.first_where([&](std::size_t i) { return countries.iso[i] == best || countries.name[i] == best; });
  return fmt::format("{}; the nearest is {}, and `dyntrade countries` lists them all", fault,
                     entry ? adviser.label(*entry) : best);
}

}  // namespace dyntrade
