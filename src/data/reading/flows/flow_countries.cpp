#include "data/reading/flows/flow_countries.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace dyntrade::data_files {

int FlowCountries::country(std::string_view text, int line) {
  const std::string code = country_code(text);
  auto known = resolved_.find(code);
  if (known == resolved_.end()) known = resolved_.emplace(code, resolve(code)).first;
  if (known->second >= 0) named_[known->second] = true;
  if (known->second == stranger) ++strangers_.try_emplace(code, Stranger{line}).first->second.mentions;
  return known->second;
}

int FlowCountries::country(const published::SummedFlows::Country& published) {
  if (published.is_country()) return country(published.code, published.first_line);
  return set_aside(published.code, published.area == Area::unspecified ? unspecified_area : group);
}

int FlowCountries::set_aside(const std::string& code, int kind) {
  account_.name(*why_left_out(kind, 0), code);
  return kind;
}

int FlowCountries::resolve(const std::string& code) {
  const std::string ours = roster_.own_code(code);
  if (const std::optional<int> country = roster_.find(ours)) {
    if (ours != code) matched_.push_back(fmt::format("{} as {}", code, ours));
    return *country;
  }
  if (roster_.is_dropped_country(ours)) return set_aside(ours, dropped_country);
  if (roster_.selection().drops(ours)) {
    roster_.note_left_out(ours);
    return set_aside(ours, is_group_of_countries(ours) ? group : dropped_code);
  }
  if (roster_.selection().rest != Rest::drop || code.empty()) return stranger;
  roster_.note_left_out(code);
  if (is_group_of_countries(code)) return set_aside(code, group);
  unlisted_.push_back(code);
  return set_aside(code, dropped_country);
}

std::optional<LeftOut> FlowCountries::why_left_out(int exporter, int importer) {
  const int furthest = std::min(exporter, importer);
  if (furthest >= 0) return std::nullopt;
  if (furthest == dropped_country) return exporter < 0 ? LeftOut::from_dropped_country : LeftOut::to_dropped_country;
  if (furthest == group) return LeftOut::group_of_countries;
  return furthest == unspecified_area ? LeftOut::unspecified_area : LeftOut::dropped_code;
}

void FlowCountries::report(std::vector<std::string>& steps, Context& context) const {
  if (!matched_.empty()) steps.push_back("read " + listed(matched_, 3));
  if (!unlisted_.empty()) steps.push_back("dropped the unlisted " + listed(unlisted_, 3));
  if (const std::vector<std::string> unknown = unknown_codes(unlisted_, roster_, trade_); !unknown.empty()) {
    context.warnings.push_back(
        fmt::format("{}: economy.rest drops {}, which we do not know as countries; correct any that are misspelt, and "
                    "list the others in economy.drop",
                    trade_.file.name, listed(unknown)));
  }
  refuse_strangers(context.faults);
}

void FlowCountries::refuse_strangers(Faults& faults) const {
  const std::string& file = trade_.file.name;
  std::vector<std::string> unnamed, unknown;
  for (int i = 0; i < roster_.size(); ++i) {
    if (!named_[i]) unnamed.push_back(roster_.code(i));
  }
  int first_line = 0;
  for (const auto& [code, met] : strangers_) {
    const std::string place = fmt::format("{}:{}", file, met.line);
    if (code.empty()) {
      faults.add(place, "a country code is empty; fill it in (Namibia's NA is often lost)");
    } else if (is_group_of_countries(code)) {
      faults.add(place, fmt::format("{} is {}, not a country; delete it ({} in all), or list it in economy.drop",
                                    in_quotes(code), is_world_total(code) ? "a world total" : "a group", met.mentions));
    } else {
      unknown.push_back(fmt::format("{} (line {})", in_quotes(code), met.line));
      first_line = first_line == 0 ? met.line : std::min(first_line, met.line);
    }
  }
  if (unknown.empty()) return;
  const std::string place = fmt::format("{}:{}", file, first_line);
  if (roster_.file() == file) {
    return faults.add(place, fmt::format("this matrix has columns but no rows for {}. If it is an input-output matrix, "
                                         "its layout is not one that is read (ICIO and WIOD); otherwise add those rows",
                                         listed(unknown, 6)));
  }
  constexpr std::size_t most_listed = 40;
  faults.add(
      place,
      fmt::format("the codes do not match those of {}. Only here: {}. Only there: {}. Use the same codes in both "
                  "files{}, list those to leave out in economy.drop, or set economy.rest to \"drop\" or \"pool\"",
                  roster_.file(), listed(unknown, most_listed), unnamed.empty() ? "none" : listed(unnamed, most_listed),
                  knows_iso_countries() ? "" : " (this build lacks iso-codes, which would match standard ones)"));
}

}  // namespace dyntrade::data_files
