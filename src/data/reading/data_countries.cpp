#include <algorithm>
#include <array>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "data/reading/data_files.hpp"

namespace dyntrade::data_files {
namespace {

/// Undoes the apostrophe with which our writer keeps a spreadsheet from running text as a formula.
std::string_view unguarded(std::string_view text) {
  const bool guarded = text.size() > 1 && text[0] == '\'' && std::string_view("=+-@").find(text[1]) != text.npos;
  return guarded ? text.substr(1) : text;
}

CsvTable parse_countries(DataFile file, Reading& reading) {
  std::vector<CsvColumn> columns{
      {"iso", {"iso3", "iso3c", "isocode", "iso3code", "iso_a3", "iso_alpha3", "countrycode", "code", "iso2", "iso2c"}},
      {"name", {"country", "country_name"}, false},
      {"gross_output", {"output"}, false},
      year_column()};
  for (const CountryColumn& numeric : country_columns()) {
    if (reading.with_prices) columns.push_back(numeric.column);
  }
  if (reading.has_own_list) return parse_table(std::move(file), "countries", columns, reading);
  return CsvTable::parse(std::move(file.bytes), file.name, columns);
}

/// Gives each country its index, and returns its row.
std::vector<int> list_countries(const CsvTable& table, Reading& reading) {
  const int codes = table.column("iso");
  const int names = table.find("name").value_or(codes);
  const std::set<std::string> to_drop(reading.options.drop.begin(), reading.options.drop.end());
  const std::vector<int> rows = rows_of_year(table, reading);
  std::vector<int> kept;
  for (const int row : rows) {
    const std::string code = country_code(table.text(row, codes));
    const std::string_view name = unguarded(table.text(row, names));
    const bool total = rows.size() > 1 && (is_world_total(code) || is_world_total(name));
    const bool is_left_out = reading.options.rest_in_force() == Rest::drop && !is_kept(code, reading.options);
    if (!total && !code.empty()) reading.matcher.add(code, std::string(name.empty() ? code : name));
    if (to_drop.contains(code) || is_left_out) {
      reading.dropped.insert(code);
      if (!total && !(is_left_out && is_group_of_countries(code))) reading.dropped_countries.insert(code);
    } else if (total) {
      reading.faults.add(table.place(row),
                         fmt::format("{} is a world total, not a country; delete the row, or list it in economy.drop",
                                     in_quotes(code.empty() ? name : code)));
    } else if (code.empty()) {
      reading.faults.add(table.place(row), "the country code is empty; fill it in (Namibia's NA is often lost)");
    } else if (const auto [earlier, is_new] = reading.index.try_emplace(code, kept.size()); !is_new) {
      reading.faults.add(table.place(row), fmt::format("{} is repeated from line {}; keep one row for each country",
                                                       in_quotes(code), table.line(kept[earlier->second])));
    } else {
      kept.push_back(row);
      reading.world.iso.push_back(code);
      reading.world.name.emplace_back(name.empty() || names == codes ? code : name);
      reading.places.push_back(reading.has_own_list ? table.place(row) : table.name());
    }
    if (kept.size() > limits::countries) {
      throw InputError(
          fmt::format("{}: its {} rows hold more than the limit of {} countries; add small ones up into regions",
                      table.name(), rows.size(), limits::countries));
    }
  }
  return kept;
}

/// Empty for an optional column that is absent or has no value at all.
std::vector<double> read_column(const CsvTable& table, const std::vector<int>& rows, const CsvColumn& wanted,
                                Reading& reading) {
  const std::optional<int> column = table.find(wanted.name);
  if (!column) return {};
  const auto missing = [&](int row) { return is_missing_value(table.text(row, *column)); };
  if (!wanted.required && std::ranges::all_of(rows, missing)) return {};
  Faults faults;
  std::vector<double> values;
  values.reserve(rows.size());
  for (const int row : rows) values.push_back(checked_number(table, row, *column, false, faults));
  if (!faults.empty()) (wanted.required ? reading.faults : reading.gaps[wanted.name]).add(faults);
  return values;
}

}  // namespace

const std::vector<CountryColumn>& country_columns() {
  // The short aliases are the Penn World Table's.
  static const std::vector<CountryColumn> columns{
      {{"population", {"pop"}}, &WorldData::population},
      {{"gdp_ppp", {"cgdpo"}}, &WorldData::gdp_ppp},
      {{"price_consumption", {"pl_c"}}, &WorldData::price_consumption},
      {{"price_investment", {"pl_i"}}, &WorldData::price_investment},
      {{"price_intermediates"}, &WorldData::price_intermediates},
      {{"gdp_nominal", {"nominal_gdp"}, false}, &WorldData::gdp_nominal},
      {{"capital", {}, false}, &WorldData::capital},
      {{"investment_share", {"csh_i"}, false}, &WorldData::investment_share}};
  return columns;
}

CsvTable parse_table(DataFile file, const std::string& kind, const std::vector<CsvColumn>& columns, Reading& reading) {
  const std::string name = file.name;
  CsvTable table =
      CsvTable::parse(table_bytes(std::move(file)), name, columns, reading.options.csv_for(kind), &reading.faults);
  reading.warnings.insert(reading.warnings.end(), table.warnings().begin(), table.warnings().end());
  return table;
}

CsvFile open_large_table(const DataFile& file, const std::string& kind, const std::vector<CsvColumn>& columns,
                         Reading& reading) {
  CsvFile opened(file, columns, reading.options.csv_for(kind), reading.faults);
  std::ranges::copy(opened.table().warnings(), std::back_inserter(reading.warnings));
  return opened;
}

void read_countries(DataFile file, Reading& reading) {
  const CsvTable table = parse_countries(std::move(file), reading);
  reading.countries_file = table.name();
  if (!table.find("iso")) return;
  const std::vector<int> rows = list_countries(table, reading);
  if (rows.empty() && reading.faults.empty()) {
    reading.faults.add(table.name(), reading.dropped.empty() ? "no countries; add a row for each"
                                     : reading.options.keep.empty()
                                         ? "economy.drop leaves no country; shorten it"
                                         : "economy.keep names none of its countries; use the codes of this file");
  }
  for (const auto& [column, values] : country_columns()) {
    if (reading.with_prices) reading.world.*values = read_column(table, rows, column, reading);
  }
  reading.gross_output = read_column(table, rows, {"gross_output", {}, false}, reading);
  reading.members.resize(rows.size());
  reading.has_countries = !rows.empty();
}

bool has_prices(DataFile file, const DataOptions& options) {
  Reading reading{.options = options};
  const CsvTable table = parse_countries(std::move(file), reading);
  return std::ranges::any_of(country_columns(), [&](const CountryColumn& numeric) {
    const std::string& name = numeric.column.name;
    return name.starts_with("price_") && (table.find(name) || options.csv_for("countries").headers.contains(name));
  });
}

void read_regions(DataFile file, Reading& reading) {
  CsvTable table;
  try {
    const std::string name = file.name;
    table = CsvTable::parse(table_bytes(std::move(file)), name, {{"iso"}, {"member"}});
  } catch (const InputError&) {
    return;  // A file of that name may be the user's own, and no number depends on it.
  }
  for (int row = 0; row < table.rows(); ++row) {
    const auto region = reading.index.find(country_code(table.text(row, table.column("iso"))));
    if (region == reading.index.end()) continue;
    std::string& members = reading.members[region->second];
    members += (members.empty() ? "" : " ") + country_code(table.text(row, table.column("member")));
  }
}

std::string country_code(std::string_view text) { return upper_case(unguarded(trimmed(text))); }

bool is_world_total(std::string_view code_or_name) {
  static constexpr std::array<std::string_view, 9> totals{"wld", "world", "w00",        "total",     "totals",
                                                          "all", "sum",   "grandtotal", "worldtotal"};
  return std::ranges::find(totals, plain_header(code_or_name)) != totals.end();
}

bool is_group_of_countries(std::string_view code) {
  static constexpr std::array<std::string_view, 12> groups{"eu",  "eu15", "eu25", "eu27",          "eu272020", "eu28",
                                                           "eun", "eur",  "euu",  "europeanunion", "oecd",     "asean"};
  return is_world_total(code) || std::ranges::find(groups, plain_header(code)) != groups.end();
}

std::string code_in_economy(const std::string& code, Reading& reading) {
  const auto is_to_drop = [&](const std::string& one) { return std::ranges::count(reading.options.drop, one) > 0; };
  if (is_to_drop(code)) return code;
  if (const std::optional<std::string> listed_as = reading.matcher.code_of(code)) return *listed_as;
  const IsoCountry* standard = find_iso_country(code);
  return standard != nullptr && is_to_drop(standard->code) ? standard->code : code;
}

int country_in(const CsvTable& table, int row, int column, Reading& reading) {
  std::string code = country_code(table.text(row, column));
  if (!reading.index.contains(code)) code = code_in_economy(code, reading);
  if (const auto found = reading.index.find(code); found != reading.index.end()) return found->second;
  if (std::ranges::count(reading.options.drop, code) > 0) reading.dropped.insert(code);
  if (!reading.dropped.contains(code) && reading.options.rest_in_force() == Rest::unstated)
    reading.faults.add(table.place(row),
                       reading.faults.count() < 100 ? unknown_country(code, reading) : "unknown country");
  return -1;
}

double checked_number(const CsvTable& table, int row, int column, bool zero_allowed, Faults& faults) {
  constexpr double largest = 1e100;
  const double value = table.number(row, column, faults);
  if (std::isnan(value) || (value == 0 && zero_allowed) || (value > 1 / largest && value < largest)) return value;
  const std::string fault = value > 0      ? "far outside any real range; check it, or change its units"
                            : zero_allowed ? "negative; correct it, or write 0 for no trade"
                                           : "it must be above 0; correct it, or list the country in economy.drop";
  faults.add(table.place(row),
             fmt::format("{} is {}: {}", table.header()[column], in_quotes(table.text(row, column)), fault));
  return NAN;
}

}  // namespace dyntrade::data_files
