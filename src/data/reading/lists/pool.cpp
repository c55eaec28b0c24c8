#include "data/reading/lists/pool.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "data/countries/country_codes.hpp"
#include "data/reading/usual_columns.hpp"

namespace dyntrade::data_files {
namespace {

void add_unlisted_country(const NamedCountry& country, const std::string& trade_file, Countries& countries) {
  if (countries.roster.size() == limits::countries) {
    throw InputError(fmt::format("{}: it has more than the limit of {} countries; add small ones up into regions",
                                 trade_file, limits::countries));
  }
  CountryFigures& figures = countries.figures;
  for (const auto& [column, values] : country_columns()) {
    if (!(figures.columns.*values).empty())
      (figures.columns.*values).push_back(column.name.starts_with("price_") ? 1 : 0);
  }
  if (!figures.gross_output.empty()) figures.gross_output.push_back(0);
  countries.roster.add(country, trade_file);
}

bool has_member(const Region& region, const std::string& code) { return std::ranges::count(region.members, code) > 0; }

/// The region that names ROW as a member, or else the one with that code, which is added if need be.
Region& region_of_pool(std::vector<Region>& regions) {
  auto found = std::ranges::find_if(regions, [](const Region& region) { return has_member(region, pool_code); });
  if (found == regions.end()) found = std::ranges::find(regions, pool_code, &Region::code);
  return found != regions.end() ? *found : regions.emplace_back(Region{pool_code});
}

}  // namespace

Countries pool_the_rest(ListedCountries listed, const TradeFile& trade, Context& context) {
  Countries countries{std::move(listed.roster), std::move(listed.figures)};
  CountryRoster& roster = countries.roster;
  const Selection& selection = roster.selection();
  countries.listed = roster.size();
  countries.regions = selection.merge;
  if (selection.rest != Rest::pool || roster.size() == 0) return countries;

  for (const NamedCountry& country : countries_in_trade(trade, context)) {
    const std::string code = roster.own_code(country.code);
    if (!code.empty() && !roster.find(code) && !selection.drops(code) && !is_group_of_countries(code))
      add_unlisted_country(country, trade.file.name, countries);
  }
  for (int i = 0; i < roster.size(); ++i) {
    const std::string& code = roster.code(i);
    const bool joins = countries.is_unlisted(i) || code == pool_code || !selection.keeps(code);
    if (joins && std::ranges::none_of(selection.merge, [&](const Region& region) { return has_member(region, code); }))
      countries.pooled.push_back(code);
  }
  if (countries.pooled.empty()) return countries;

  Region& pool = region_of_pool(countries.regions);
  if (!roster.find(pool_code)) std::erase(pool.members, pool_code);
  std::ranges::copy(countries.pooled, std::back_inserter(pool.members));
  countries.pool = pool.code;
  if (const std::vector<std::string> unknown = unknown_codes(countries.pooled, roster, trade); !unknown.empty()) {
    context.warnings.push_back(fmt::format(
        "{} includes {}, which we do not know as countries; list any that add other countries up in economy.drop",
        pool.code, dyntrade::listed(unknown)));
  }
  if (context.with_prices || !countries.figures.gross_output.empty())
    require_output_of_unlisted(countries, roster.file(), context);
  return countries;
}

void require_output_of_unlisted(const Countries& countries, const std::string& file, Context& context) {
  const auto is_listed = [&](const std::string& code) {
    const std::optional<int> country = countries.roster.find(code);
    return country && !countries.is_unlisted(*country);
  };
  const auto unlisted = std::span(countries.roster.list().iso).subspan(countries.listed);
  if (unlisted.empty() || is_listed(pool_code)) return;
  const std::string mend = fmt::format("add a row {} for the countries that it does not list", pool_code);
  const auto pool = std::ranges::find(countries.regions, countries.pool, &Region::code);
  if (pool != countries.regions.end() && std::ranges::any_of(pool->members, is_listed)) {
    context.warnings.push_back(fmt::format("{}: {} has the trade of {} but not their output; {}", file, pool->code,
                                           listed(unlisted, 6), mend));
  } else {
    context.faults.add(file,
                       fmt::format("economy.rest pools {}, whose output is not known; {}", listed(unlisted, 6), mend));
    context.faults.throw_if_any();
  }
}

}  // namespace dyntrade::data_files
