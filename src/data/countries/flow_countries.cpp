#include "data/countries/flow_countries.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace dyntrade::data_files {

int FlowCountries::country(std::string_view text, int line) {
  const std::string code = country_code(text);
  if (const auto found = resolved_.find(code); found != resolved_.end()) return found->second;
  if (!strangers_.contains(code)) {
    if (const std::optional<int> country = resolve(code)) {
      if (*country >= 0) named_[*country] = true;
      return resolved_[code] = *country;
    }
  }
  ++strangers_.try_emplace(code, Stranger{line}).first->second.mentions;
  return no_country;
}

std::optional<int> FlowCountries::resolve(const std::string& code) {
  if (const auto found = reading_.index.find(code); found != reading_.index.end()) return found->second;
  const std::string ours = code_in_economy(code, reading_);
  if (const auto found = reading_.index.find(ours); found != reading_.index.end()) {
    matched_.push_back(fmt::format("{} as {}", code, ours));
    return found->second;
  }
  if (reading_.dropped_countries.contains(ours)) return dropped_country;
  if (std::ranges::count(reading_.options.drop, ours) > 0) {
    reading_.dropped.insert(ours);
    return no_country;
  }
  if (reading_.options.rest_in_force() != Rest::drop || code.empty()) return std::nullopt;
  reading_.dropped.insert(code);
  left_out_.push_back(code);
  return is_group_of_countries(code) ? no_country : dropped_country;
}

void FlowCountries::report() {
  if (!matched_.empty()) reading_.steps.push_back("read " + listed(matched_, 3));
  if (!left_out_.empty()) reading_.steps.push_back("dropped the unlisted " + listed(left_out_, 3));
  std::vector<std::string> unnamed;
  for (std::size_t i = 0; i < named_.size(); ++i) {
    if (!named_[i]) unnamed.push_back(reading_.world.iso[i]);
  }
  std::vector<std::string> unknown;
  int first_line = 0;
  for (const auto& [code, stranger] : strangers_) {
    const std::string place = fmt::format("{}:{}", reading_.trade_file, stranger.line);
    if (code.empty()) {
      reading_.faults.add(place, "a country code is empty; fill it in (Namibia's NA is often lost)");
    } else if (is_group_of_countries(code)) {
      reading_.faults.add(
          place, fmt::format("{} is {}, not a country; delete it ({} in all), or list it in economy.drop",
                             in_quotes(code), is_world_total(code) ? "a world total" : "a group", stranger.mentions));
    } else {
      unknown.push_back(fmt::format("{} (line {})", in_quotes(code), stranger.line));
      first_line = first_line == 0 ? stranger.line : std::min(first_line, stranger.line);
    }
  }
  if (unknown.empty()) return;
  constexpr std::size_t most_listed = 40;
  reading_.faults.add(
      fmt::format("{}:{}", reading_.trade_file, first_line),
      fmt::format(
          "the codes do not match those of {}. Only here: {}. Only there: {}. Use the same codes in both files{}, "
          "list those to leave out in economy.drop, or set economy.rest to \"drop\" or \"pool\"",
          reading_.countries_file, listed(unknown, most_listed),
          unnamed.empty() ? "none" : listed(unnamed, most_listed),
          knows_iso_countries() ? "" : " (this build lacks iso-codes, which would match standard ones)"));
}

}  // namespace dyntrade::data_files
