// economy.rest = "pool": every country that is not kept joins one region, ROW.

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "data/reading/data_files.hpp"

namespace dyntrade::data_files {
namespace {

/// It has no weight in the pool's prices, and its output is a part of that which the user gives for the pool.
void add_unlisted_country(const NamedCountry& country, Reading& reading) {
  WorldData& world = reading.world;
  if (world.countries() == limits::countries) {
    throw InputError(fmt::format("{}: it has more than the limit of {} countries; add small ones up into regions",
                                 reading.trade_file, limits::countries));
  }
  for (const auto& [column, values] : country_columns()) {
    if (!(world.*values).empty()) (world.*values).push_back(column.name.starts_with("price_") ? 1 : 0);
  }
  if (!reading.gross_output.empty()) reading.gross_output.push_back(0);
  reading.index[country.code] = world.countries();
  reading.matcher.add(country.code, country.name);
  world.iso.push_back(country.code);
  world.name.push_back(country.name);
  reading.places.push_back(reading.trade_file);
  reading.members.emplace_back();
}

void warn_of_groups(const std::vector<std::string>& members, Reading& reading) {
  std::vector<std::string> doubtful;
  for (const std::string& code : members) {
    if (code != pool_code && find_iso_country(code) == nullptr) doubtful.push_back(code);
  }
  if (doubtful.empty() || 2 * doubtful.size() >= members.size()) return;
  reading.warnings.push_back(fmt::format(
      "{} includes {}, which we do not know as countries; list any that add other countries up in economy.drop",
      pool_code, listed(doubtful)));
}

}  // namespace

bool is_kept(const std::string& code, const DataOptions& options) {
  const auto has = [&](const std::vector<std::string>& codes) { return std::ranges::count(codes, code) > 0; };
  return options.keep.empty() || has(options.keep) ||
         std::ranges::any_of(options.merge, [&](const Region& region) { return has(region.members); });
}

void pool_the_rest(const TradeFile& trade, Reading& reading) {
  if (reading.options.rest != Rest::pool || !reading.has_countries) return;
  const int listed_countries = reading.world.countries();
  for (const NamedCountry& country : countries_in_trade(trade, reading)) {
    const std::string code = code_in_economy(country.code, reading);
    if (reading.index.contains(code) || std::ranges::count(reading.options.drop, code) > 0) continue;
    if (!is_group_of_countries(code)) add_unlisted_country(country, reading);
  }
  reading.unlisted_countries = reading.world.countries() - listed_countries;
  const auto is_merged = [&](const std::string& code) {
    return std::ranges::any_of(reading.regions,
                               [&](const Region& region) { return std::ranges::count(region.members, code) > 0; });
  };
  std::vector<std::string> members;
  for (int i = 0; i < reading.world.countries(); ++i) {
    const std::string& code = reading.world.iso[i];
    const bool joins = i >= listed_countries || code == pool_code || !is_kept(code, reading.options);
    if (joins && !is_merged(code)) members.push_back(code);
  }
  if (members.empty()) return;
  warn_of_groups(members, reading);
  reading.steps.push_back(fmt::format("pooled {} as {}", listed(members, 3), pool_code));
  auto pool = std::ranges::find(reading.regions, pool_code, &Region::code);
  if (pool == reading.regions.end()) pool = reading.regions.insert(pool, {pool_code});
  pool->members.insert(pool->members.end(), members.begin(), members.end());
  if (reading.with_prices || !reading.gross_output.empty()) require_output_of_unlisted(reading, reading.countries_file);
}

void require_output_of_unlisted(Reading& reading, const std::string& file) {
  const std::span<const std::string> unlisted = std::span(reading.world.iso).last(reading.unlisted_countries);
  const auto own_row = reading.index.find(pool_code);
  if (unlisted.empty() || (own_row != reading.index.end() && !reading.is_unlisted(own_row->second))) return;
  const auto is_listed = [&](const std::string& code) {
    return reading.index.contains(code) && !reading.is_unlisted(reading.index.at(code));
  };
  const std::string mend = fmt::format("add a row {} for the countries that it does not list", pool_code);
  const auto pool = std::ranges::find(reading.regions, pool_code, &Region::code);
  if (pool != reading.regions.end() && std::ranges::any_of(pool->members, is_listed)) {
    reading.warnings.push_back(
        fmt::format("{}: {} has the trade of {} but not their output; {}", file, pool_code, listed(unlisted, 6), mend));
  } else {
    reading.faults.add(file,
                       fmt::format("economy.rest pools {}, whose output is not known; {}", listed(unlisted, 6), mend));
    reading.faults.throw_if_any();
  }
}

}  // namespace dyntrade::data_files
