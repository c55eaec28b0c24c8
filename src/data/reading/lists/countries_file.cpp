#include "data/reading/lists/countries_file.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "data/countries/country_codes.hpp"
#include "data/reading/usual_columns.hpp"
#include "data/reading/year_rows.hpp"

namespace dyntrade::data_files {
namespace {

/// A row of the list.
struct ListEntry {
  NamedCountry country;
  std::string place;
  int row = 0, line = 0;
};

CsvTable parse_countries(DataFile file, Context& context) {
  std::vector<CsvColumn> columns{
      {"iso", {"iso3", "iso3c", "isocode", "iso3code", "iso_a3", "iso_alpha3", "countrycode", "code", "iso2", "iso2c"}},
      {"name", {"country", "country_name"}, false},
      {"gross_output", {"output"}, false},
      year_column()};
  CsvOptions options = context.options.csv_for("countries");
  // Further codes and names, and what `calibrate` writes for the reader.
  std::vector<std::string>& harmless = options.harmless_headers = columns[0].aliases;
  harmless.insert(harmless.end(), {"country", "starting_gdp", "starting_deficit"});
  for (const CountryColumn& numeric : country_columns()) {
    if (context.with_prices) columns.push_back(numeric.column);
    if (!context.with_prices) harmless.push_back(numeric.column.name);
  }
  CsvTable table = parse_table(std::move(file), columns, options, context);
  std::vector<std::string> unused;
  for (const CountryColumn& numeric : country_columns()) {
    if (!context.with_prices && table.find(numeric.column.name)) unused.push_back(numeric.column.name);
  }
  if (!unused.empty())
    context.notes.push_back(fmt::format("{}: a calibration to shares does not use {}", table.name(), listed(unused)));
  return table;
}

CountryList whole_list(const std::vector<ListEntry>& entries, const RegionMembers& regions) {
  CountryList list;
  for (const ListEntry& entry : entries) {
    list.iso.push_back(entry.country.code);
    list.name.push_back(entry.country.name);
    list.members.push_back(regions.contains(entry.country.code) ? regions.at(entry.country.code) : "");
  }
  return list;
}

/// Fills the roster, and returns the entries of the countries that stay.
std::vector<ListEntry> enrol(const std::vector<ListEntry>& entries, const CountryList& whole, CountryRoster& roster,
                             Faults& faults) {
  const Selection& selection = roster.selection();
  std::vector<ListEntry> kept;
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const auto& [code, name] = entries[k].country;
    const std::string& place = entries[k].place;
    const bool is_total = entries.size() > 1 && (is_world_total(code) || is_world_total(name));
    const bool is_not_kept = selection.rest == Rest::drop && !selection.keeps(code);
    if (selection.drops(code) || is_not_kept) {
      roster.note_left_out(code);
      if (!is_total && !code.empty()) roster.matcher().add(code, name);
      if (!is_total && !(is_not_kept && is_group_of_countries(code))) roster.add_dropped_country(code);
    } else if (is_total) {
      faults.add(place, fmt::format("{} is a world total, not a country; delete the row, or list it in economy.drop",
                                    in_quotes(code.empty() ? name : code)));
    } else if (code.empty()) {
      faults.add(place, "the country code is empty; fill it in (Namibia's NA is often lost)");
    } else if (const std::optional<int> earlier = roster.find(code)) {
      faults.add(place, fmt::format("{} is repeated from line {}; keep one row for each country", in_quotes(code),
                                    kept[*earlier].line));
    } else {
      kept.push_back(entries[k]);
      roster.add(entries[k].country, place, whole.members[k]);
    }
    if (kept.size() > limits::countries) {
      throw InputError(
          fmt::format("{}: its {} rows hold more than the limit of {} countries; add small ones up into regions",
                      roster.file(), entries.size(), limits::countries));
    }
  }
  if (kept.empty() && faults.empty()) {
    faults.add(roster.file(), roster.left_out().empty() ? "no countries; add a row for each"
                              : selection.keep.empty()
                                  ? "economy.drop leaves no country; shorten it"
                                  : "economy.keep names none of its countries; use the codes of this file");
  }
  return kept;
}

/// Empty for an optional column that is absent or has no value at all.
std::vector<double> read_column(const CsvTable& table, const std::vector<ListEntry>& entries, const CsvColumn& wanted,
                                std::map<std::string, Faults>& gaps, Faults& faults) {
  const std::optional<int> column = table.find(wanted.name);
  if (!column) return {};
  const auto missing = [&](const ListEntry& entry) { return is_missing_value(table.text(entry.row, *column)); };
  if (!wanted.required && std::ranges::all_of(entries, missing)) return {};
  Faults found;
  std::vector<double> values;
  values.reserve(entries.size());
  for (const ListEntry& entry : entries) values.push_back(checked_number(table, entry.row, *column, false, found));
  if (!found.empty()) (wanted.required ? faults : gaps[wanted.name]).add(found);
  return values;
}

}  // namespace

RegionMembers read_regions(const std::optional<DataFile>& file, Context& context) {
  if (!file) return {};
  CsvTable table;
  try {
    table = CsvTable::read(*file, {{"iso"}, {"member"}});
  } catch (const InputError&) {
    // A file of that name may be the user's own.
    context.notes.push_back(file->name + ": not read, since it is no table with the columns iso and member");
    return {};
  }
  RegionMembers regions;
  for (int row = 0; row < table.rows(); ++row) {
    std::string& members = regions[country_code(table.text(row, table.column("iso")))];
    members += (members.empty() ? "" : " ") + country_code(table.text(row, table.column("member")));
  }
  return regions;
}

ListedCountries read_countries(DataFile file, const RegionMembers& regions, const IsInFlows& is_in_flows,
                               Context& context) {
  const CsvTable table = parse_countries(std::move(file), context);
  if (!table.find("iso")) return {CountryRoster(table.name(), true, {})};
  const int codes = table.column("iso");
  const std::optional<int> names = table.find("name");
  std::vector<ListEntry> entries;
  for (const int row : rows_of_year(table, context)) {
    const std::string code = country_code(table.text(row, codes)),
                      name(names ? unguarded(table.text(row, *names)) : "");
    entries.push_back({{code, name.empty() ? code : name}, table.place(row), row, table.line(row)});
  }
  const CountryList whole = whole_list(entries, regions);
  ListedCountries listed{CountryRoster(table.name(), true, select_countries(whole, is_in_flows, context))};
  const std::vector<ListEntry> kept = enrol(entries, whole, listed.roster, context.faults);
  CountryFigures& figures = listed.figures;
  for (const auto& [column, values] : country_columns()) {
    if (context.with_prices) figures.columns.*values = read_column(table, kept, column, figures.gaps, context.faults);
  }
  figures.gross_output = read_column(table, kept, {"gross_output", {}, false}, figures.gaps, context.faults);
  return listed;
}

ListedCountries list_countries_of(const std::string& file, const std::vector<NamedCountry>& countries,
                                  const RegionMembers& regions, const IsInFlows& is_in_flows, Context& context) {
  std::vector<ListEntry> entries;
  std::set<std::string> seen;
  for (const NamedCountry& country : countries) {
    if (!country.code.empty() && !is_world_total(country.code) && seen.insert(country.code).second)
      entries.push_back({country, file});
  }
  if (entries.empty()) throw InputError(file + ": it names no country; add a row for each");
  const CountryList whole = whole_list(entries, regions);
  ListedCountries listed{CountryRoster(file, false, select_countries(whole, is_in_flows, context))};
  enrol(entries, whole, listed.roster, context.faults);
  return listed;
}

bool has_prices(DataFile file, const DataOptions& options) {
  Context silent{options};
  const CsvTable table = parse_countries(std::move(file), silent);
  return std::ranges::any_of(country_columns(), [&](const CountryColumn& numeric) {
    const std::string& name = numeric.column.name;
    return name.starts_with("price_") && (table.find(name) || options.csv_for("countries").headers.contains(name));
  });
}

}  // namespace dyntrade::data_files
