#include "data/reading/economy/further_files.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/text.hpp"
#include "data/reading/first_lines.hpp"
#include "data/reading/usual_columns.hpp"
#include "data/reading/year_rows.hpp"
#include "data/routes/tariffs_in_force.hpp"

namespace dyntrade::data_files {
namespace {

/// The scenario's groups, and a further one for each region and merged sector whose code is free.
Settings groups_with_merges(const Countries& countries, const std::vector<Region>& sector_merges,
                            const SectorTables& sectors, const Context& context) {
  Context silent = context.silent();
  std::vector<Region> merges = select_sectors(sector_merges, sectors.data.code, silent);
  std::ranges::copy(countries.regions, std::back_inserter(merges));
  const auto is_code = [&](const std::string& code) {
    return countries.roster.find(code) || countries.roster.left_out().contains(code) || sectors.find(code);
  };
  Settings groups = context.options.groups;
  for (const auto& [name, members] : merges) {
    const std::string code = country_code(name);
    const bool is_taken = is_code(code) || std::ranges::count(groups.children("groups"), code, country_code) > 0;
    // A faulty list is refused when it is merged.
    if (!is_taken && !members.empty() && std::ranges::all_of(members, is_code))
      groups.set("groups." + code, Value::list({members.begin(), members.end()}));
  }
  return groups;
}

}  // namespace

void read_uses(DataFile file, CountryRoster& roster, Sales& sales, Context& context) {
  file = for_rereading(std::move(file));
  CsvFile uses = open_large_table(
      file, {{"country", {"iso", "iso3"}}, {"sector", sector_column().aliases}, {"user"}, {"value"}, year_column()},
      context.options.csv_for("use"), context);
  const CsvTable& table = uses.table();
  if (!table.find("country") || !table.find("sector") || !table.find("user") || !table.find("value")) return;
  SectorTables& tables = sales.sectors;
  SectorData& data = tables.data;
  if (tables.find("consumption") || tables.find("investment")) {
    return context.faults.add(table.name(),
                              "a sector has the name of a final use, consumption or investment; rename the sector");
  }
  if (!data.inputs.empty())
    context.warnings.push_back(fmt::format("{} is used in place of the uses in {}", table.name(), sales.record.file));
  tables.start_uses();
  const int sectors = data.sectors();
  const int good_at = table.column("sector"), user_at = table.column("user"), value_at = table.column("value");
  CountryCells countries(table, table.column("country"), roster, context);
  KnownCodes known_goods, known_users;
  // The two final uses follow the sectors.
  const auto user_in = [&](int row) {
    const std::string name = lower_case(table.text(row, user_at));
    return name == "consumption"  ? sectors
           : name == "investment" ? sectors + 1
                                  : tables.sector_in(table, row, user_at, context.faults);
  };
  FirstLines first_lines(static_cast<std::size_t>(roster.size()) * sectors * (sectors + 2));
  for_each_row_of_year(uses, context, [&](int row) {
    const int i = countries.of(row);
    if (i < 0) return;
    const int good = known_goods.index_of(table.text(row, good_at),
                                          [&] { return tables.sector_in(table, row, good_at, context.faults); });
    const int user = known_users.index_of(table.text(row, user_at), [&] { return user_in(row); });
    if (good < 0 || user < 0) return;
    const std::size_t use = (static_cast<std::size_t>(i) * sectors + good) * (sectors + 2) + user;
    if (const int first_line = first_lines.of(use); first_line != 0) {
      context.faults.add(
          table.place(row),
          fmt::format("this use is repeated from line {}; keep one row, adding up all origins", first_line));
    }
    first_lines.set(use, table.line(row));
    double& cell =
        user < sectors ? data.inputs[i](user, good) : (user == sectors ? data.consumption : data.investment)(i, good);
    const double value = signed_number(table, row, value_at, context.faults);
    cell = (value < 0 ? context.negatives.not_negative(value, [&] { return table.place(row); }) : value) *
           context.options.trade_scale;
  });
  countries.report();
}

bool read_tariffs_in_force(DataFile file, const Countries& countries, const std::vector<Region>& sector_merges,
                           const std::optional<published::ProductMap>& products, Sales& sales, DataDetail& detail,
                           Context& context) {
  const DataOptions& options = context.options;
  SectorData& data = sales.sectors.data;
  if (std::ranges::any_of(data.tariffs, [](const Table& rates) {
        return std::ranges::count(rates.values(), 0.0) < std::ssize(rates.values());
      })) {
    context.faults.add(options.place("tariffs"),
                       sales.record.file + " has tariffs of its own; remove this key, or that column");
    return false;
  }
  RouteSource source{std::move(file), options.csv_for("tariffs"), products, options.year};
  const CountryRoster& roster = countries.roster;
  const Settings groups = groups_with_merges(countries, sector_merges, sales.sectors, context);
  RouteCodes codes{roster.list(), {roster.left_out().begin(), roster.left_out().end()}, groups};
  codes.countries.sectors = data.code;
  return set_tariffs_in_force(std::move(source), codes, data, detail,
                              {context.faults, context.warnings, context.notes});
}

std::vector<double> read_deficits(DataFile file, CountryRoster& roster, Context& context) {
  const CsvTable table =
      parse_table(std::move(file), {{"iso", {"iso3", "country", "code"}}, {"value", {"deficit"}}, year_column()},
                  context.options.csv_for("deficits"), context);
  if (!table.find("iso") || !table.find("value")) return {};
  std::vector<double> deficits(roster.size());
  CountryCells countries(table, table.column("iso"), roster, context);
  std::vector<std::string> unlisted = roster.list().iso;
  for (const int row : rows_of_year(table, context)) {
    const int country = countries.of(row);
    if (country < 0) continue;
    const std::string& code = roster.code(country);
    if (std::erase(unlisted, code) == 0)
      context.faults.add(table.place(row), in_quotes(code) + " is repeated; keep one row for each country");
    deficits[country] = table.number(row, table.column("value"), context.faults) * context.options.trade_scale;
  }
  countries.report();
  if (!unlisted.empty()) {
    context.warnings.push_back(
        fmt::format("{} has no row for {}, whose deficits count as zero", table.name(), listed(unlisted)));
  }
  return deficits;
}

}  // namespace dyntrade::data_files
