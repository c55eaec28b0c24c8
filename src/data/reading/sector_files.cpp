#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "data/countries/known_codes.hpp"
#include "data/reading/data_files.hpp"
#include "data/reading/first_lines.hpp"

namespace dyntrade::data_files {
namespace {

CsvColumn required(CsvColumn column) {
  column.required = true;
  return column;
}

}  // namespace

CsvColumn sector_column() { return {"sector", {"industry", "sector_code", "industry_code"}, false}; }

int add_sector(const std::string& code, const std::string& name, Reading& reading) {
  SectorData& data = reading.sectors;
  const int countries = reading.world.countries();
  if (data.sectors() >= limits::sectors || (data.sectors() + 1L) * countries * countries > limits::sector_routes) {
    throw InputError(
        fmt::format("the data have more than {} sectors for their {} countries, which is past the limit; add products "
                    "up into sectors",
                    data.sectors(), countries));
  }
  reading.sector_index[upper_case(code)] = data.sectors();
  data.code.push_back(code);
  data.name.push_back(name.empty() ? code : name);
  data.theta.push_back(NAN);
  data.flows.emplace_back(countries, countries);
  data.tariffs.emplace_back(countries, countries);
  return data.sectors() - 1;
}

int sector_of(const std::string& code, const std::string& place, Reading& reading) {
  if (const auto found = reading.sector_index.find(upper_case(code)); found != reading.sector_index.end())
    return found->second;
  if (code.empty() || is_world_total(code)) {
    reading.faults.add(place, fmt::format("the sector is {}; name one, and delete any rows of totals",
                                          code.empty() ? "empty" : in_quotes(code)));
  } else if (reading.sectors_are_listed) {
    const std::string best = reading.faults.count() < 200 ? nearest(code, reading.sectors.code) : "in sectors.csv";
    reading.faults.add(place, fmt::format("{} is no sector of the data; the nearest is {}", in_quotes(code), best));
  } else {
    return add_sector(code, code, reading);
  }
  return -1;
}

int sector_in(const CsvTable& table, int row, int column, Reading& reading) {
  const std::string code(table.text(row, column));
  const auto found = reading.sector_index.find(upper_case(code));
  return found != reading.sector_index.end() ? found->second : sector_of(code, table.place(row), reading);
}

double not_negative(double value, Reading& reading, const std::function<std::string()>& place) {
  if (!(value < 0)) return value;
  constexpr long most_named = 3;
  if (++reading.negative_count <= most_named) reading.negative_cells.push_back(place());
  reading.negative_total += value;
  return 0;
}

double cell_of_table(const CsvTable& table, int row, int column, Reading& reading) {
  const double value = table.number(row, column, reading.faults);
  if (value >= 1e100) return checked_number(table, row, column, true, reading.faults);
  return value < 0 ? not_negative(value, reading, [&] { return table.place(row); }) : value;
}

void warn_of_negative_cells(Reading& reading) {
  if (reading.negative_cells.empty()) return;
  const long unnamed = reading.negative_count - std::ssize(reading.negative_cells);
  reading.warnings.push_back(fmt::format("{} negative values, which add up to {:.6g}, are taken as zero: {}{}",
                                         reading.negative_count, reading.negative_total, listed(reading.negative_cells),
                                         unnamed > 0 ? fmt::format(" and {} more", unnamed) : ""));
}

void start_uses(Reading& reading) {
  SectorData& data = reading.sectors;
  reading.sectors_are_listed = true;
  data.inputs.assign(reading.world.countries(), Table(data.sectors(), data.sectors()));
  data.consumption = data.investment = Table(reading.world.countries(), data.sectors());
}

void read_sectors(DataFile file, Reading& reading) {
  const CsvTable table = parse_table(std::move(file), "sectors",
                                     {required(sector_column()),
                                      {"name", {"sector_name"}, false},
                                      {"theta", {"elasticity", "trade_elasticity"}, false}},
                                     reading);
  if (!table.find("sector")) return;
  const int codes = table.column("sector");
  const std::optional<int> thetas = table.find("theta");
  for (int row = 0; row < table.rows(); ++row) {
    const int known = reading.sectors.sectors();
    const int sector = sector_in(table, row, codes, reading);
    if (sector < 0) continue;
    if (sector < known) {
      reading.faults.add(table.place(row),
                         in_quotes(table.text(row, codes)) + " is repeated; keep one row for each sector");
    }
    if (const std::string_view name = table.text(row, table.find("name").value_or(codes)); !name.empty())
      reading.sectors.name[sector] = name;
    if (!thetas || is_missing_value(table.text(row, *thetas))) continue;
    const double theta = reading.sectors.theta[sector] = table.number(row, *thetas, reading.faults);
    if (theta <= 0 || theta > 1000) {
      reading.faults.add(
          table.place(row),
          fmt::format("theta is {}; give the trade elasticity as a number above 0 and up to 1000", theta));
    }
  }
  reading.sectors_are_listed = true;
}

void read_uses(DataFile file, Reading& reading) {
  file = for_rereading(std::move(file));
  CsvFile uses = open_large_table(
      file, "use", {{"country", {"iso", "iso3"}}, required(sector_column()), {"user"}, {"value"}, year_column()},
      reading);
  const CsvTable& table = uses.table();
  if (!table.find("country") || !table.find("sector") || !table.find("user") || !table.find("value")) return;
  SectorData& data = reading.sectors;
  const int countries = reading.world.countries(), sectors = data.sectors();
  if (reading.sector_index.contains("CONSUMPTION") || reading.sector_index.contains("INVESTMENT")) {
    return reading.faults.add(table.name(),
                              "a sector has the name of a final use, consumption or investment; rename the sector");
  }
  start_uses(reading);
  const int country_at = table.column("country"), good_at = table.column("sector"), user_at = table.column("user"),
            value_at = table.column("value");
  KnownCodes known_countries, known_goods, known_users;
  // The two final uses follow the sectors.
  const auto user_in = [&](int row) {
    const std::string name = lower_case(table.text(row, user_at));
    return name == "consumption"  ? sectors
           : name == "investment" ? sectors + 1
                                  : sector_in(table, row, user_at, reading);
  };
  FirstLines first_lines(static_cast<std::size_t>(countries) * sectors * (sectors + 2));
  for_each_row_of_year(uses, reading, [&](int row) {
    const int i = known_countries.index_of(table.text(row, country_at),
                                           [&] { return country_in(table, row, country_at, reading); });
    if (i < 0) return;
    const int good =
        known_goods.index_of(table.text(row, good_at), [&] { return sector_in(table, row, good_at, reading); });
    const int user = known_users.index_of(table.text(row, user_at), [&] { return user_in(row); });
    if (good < 0 || user < 0) return;
    const std::size_t use = (static_cast<std::size_t>(i) * sectors + good) * (sectors + 2) + user;
    if (const int first_line = first_lines.of(use); first_line != 0) {
      reading.faults.add(
          table.place(row),
          fmt::format("this use is repeated from line {}; keep one row, adding up all origins", first_line));
    }
    first_lines.set(use, table.line(row));
    double& cell =
        user < sectors ? data.inputs[i](user, good) : (user == sectors ? data.consumption : data.investment)(i, good);
    cell = cell_of_table(table, row, value_at, reading) * reading.options.trade_scale;
  });
}

}  // namespace dyntrade::data_files
