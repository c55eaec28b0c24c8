#include "dynamics/model/paths.hpp"

#include <algorithm>
#include <utility>

#include "dynamics/model/indicators.hpp"
#include "parallel/spread.hpp"

namespace dyntrade {
namespace {

/// The same final stocks, and in place of each table, in order, what `make` makes of it.
Paths with_tables(const Paths& paths, const std::function<Table(const Table&)>& make) {
  Paths result;
  result.final_capital = paths.final_capital;
  result.final_assets = paths.final_assets;
  for (const Field& field : paths.fields()) field.of(result) = make(field.of(paths));
  return result;
}

}  // namespace

Paths::Paths(int years, int countries) : final_capital(countries), final_assets(countries) {
  for (const PathField& field : path_fields()) this->*field.table = Table(years, countries);
}

double Paths::trade_to_gdp(int row) const {
  const Table bought = by_country(*this, "imports");
  double imports = 0;
  double world_gdp = 0;
  for (int i = 0; i < countries(); ++i) {
    imports += bought(row, i);
    world_gdp += gdp(row, i);
  }
  return 200 * imports / world_gdp;
}

std::vector<Field> Paths::fields() const {
  std::vector<Field> stored = possible_fields(sector_count());
  // A rank that holds no rows of a table still knows its columns.
  std::erase_if(stored,
                [&](const Field& field) { return field.friction != nullptr && field.of(*this).columns() == 0; });
  return stored;
}

bool Paths::has(std::string_view path) const { return std::ranges::count(fields(), path, &Field::path) > 0; }

std::vector<Table*> Paths::tables() {
  std::vector<Table*> all;
  for (const Field& field : fields()) all.push_back(&field.of(*this));
  return all;
}

std::vector<const Table*> Paths::tables() const {
  std::vector<const Table*> all;
  for (const Field& field : fields()) all.push_back(&field.of(*this));
  return all;
}

Paths Paths::one_year(int row) const {
  std::vector<double> values;
  for (const Table* table : tables()) {
    if (held_years().contains(row)) {
      values.insert(values.end(), table->row(row).begin(), table->row(row).end());
    } else {
      values.resize(values.size() + table->columns());
    }
  }
  holders.broadcast(std::span(values), holder_of(holders, gdp, row));
  const double* next = values.data();
  return with_tables(*this, [&](const Table& table) {
    Table year(1, table.columns());
    std::copy_n(std::exchange(next, next + table.columns()), table.columns(), year.values().begin());
    return year;
  });
}

Paths Paths::gathered() const {
  const Slice wanted{0, holders.is_root() ? years() : 0};
  Paths whole = with_tables(*this, [&](const Table& table) { return fetch_rows(holders, table, wanted); });
  if (!holders.is_root()) return {};
  return whole;
}

std::vector<double> Paths::from_capital(const std::function<double(std::span<const double>, int)>& of_country) const {
  const Slice own = holders.own_part(countries());
  const Table columns = fetch_block(holders, capital, 0, {{0, years()}, own});
  std::vector<double> results(countries()), stocks(years() + 1);
  for (const int i : own) {
    for (int t = 0; t < years(); ++t) stocks[t] = columns(t, i - own.first);
    stocks.back() = final_capital[i];
    results[i] = of_country(stocks, i);
  }
  holders.sum(results);
  return results;
}

std::vector<Field> possible_fields(int sectors) {
  std::vector<Field> fields;
  const auto add = [&](const auto& declared, bool by_sector, int width, auto of) {
    for (const auto& field : declared) {
      fields.push_back({field.name, (by_sector ? "sectors/" : "") + std::string(field.name), by_sector, width,
                        field.kind, field.description, field.neutral, field.friction,
                        [of, table = field.table](Paths& paths) -> Table& { return of(paths).*table; }});
    }
  };
  const auto of_sectors = [](Paths& paths) -> SectorPaths& { return paths.sectors; };
  add(path_fields(), false, 1, [](Paths& paths) -> Paths& { return paths; });
  add(sector_model_fields(), false, std::min(1, sectors), of_sectors);
  add(sector_fields(), true, sectors, of_sectors);
  std::erase_if(fields, [](const Field& field) { return field.width == 0; });
  return fields;
}

std::vector<Field> fields_of(int sectors, const Frictions& frictions) {
  std::vector<Field> fields = possible_fields(sectors);
  std::erase_if(fields, [&](const Field& field) { return field.friction != nullptr && !(frictions.*field.friction); });
  return fields;
}

}  // namespace dyntrade
