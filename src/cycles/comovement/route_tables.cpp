#include "cycles/comovement/route_tables.hpp"

#include <algorithm>
#include <cmath>

#include "base/format.hpp"
#include "cycles/comovement/places.hpp"
#include "data/reading/usual_columns.hpp"
#include "files/csv_reader.hpp"

namespace dyntrade::cycles::comovement {
namespace {

bool is_of_sector(const CsvTable& table, int row, const std::string& sector) {
  return sector.empty() || table.text(row, table.column("sector")) == sector;
}

void fill_other_direction(Geography& geography, const std::vector<std::string>& codes, const std::string& file,
                          Faults& faults) {
  std::vector<std::string> missing;
  for (int i = 0; i < geography.distance.rows(); ++i) {
    for (int j = 0; j < geography.distance.rows(); ++j) {
      if (i == j || geography.distance(i, j) != 0.0) continue;
      if (i < j && geography.distance(j, i) == 0.0) missing.push_back(codes[i] + "-" + codes[j]);
      geography.distance(i, j) = geography.distance(j, i);
      for (auto& dummy : geography.dummies) dummy.values(i, j) = dummy.values(j, i);
    }
  }
  if (!missing.empty()) faults.add(file, "no row for " + listed(missing, 6) + "; add them, or leave the country out");
}

}  // namespace

Geography read_geography(const std::filesystem::path& file, const std::vector<std::string>& codes,
                         std::vector<std::string>& warnings) {
  const std::vector<CsvColumn> dummies{{"border", {"contig"}, false},
                                       {"language", {"comlang_off"}, false},
                                       {"colony", {}, false},
                                       {"agreement", {"fta", "rta"}, false}};
  std::vector<CsvColumn> columns{
      data_files::exporter_column(), data_files::importer_column(), {"distance_km", {"distance", "dist"}}};
  columns.insert(columns.end(), dummies.begin(), dummies.end());
  const CsvTable table = CsvTable::read(file, columns);
  warnings.insert(warnings.end(), table.warnings().begin(), table.warnings().end());

  const int countries = static_cast<int>(codes.size());
  Geography geography{Table(countries, countries)};
  for (const CsvColumn& dummy : dummies) {
    if (table.find(dummy.name)) geography.dummies.push_back({dummy.name, Table(countries, countries)});
  }
  const Places place(codes);
  const int importer = table.column("importer"), exporter = table.column("exporter");
  const int distance = table.column("distance_km");
  Faults faults;
  for (int row = 0; row < table.rows(); ++row) {
    const int i = place(table.text(row, importer)), j = place(table.text(row, exporter));
    if (i < 0 || j < 0 || i == j) continue;
    if (geography.distance(i, j) != 0.0) {
      faults.add(table.place(row), fmt::format("a second row from {} to {}; keep one", codes[j], codes[i]));
    }
    geography.distance(i, j) = data_files::checked_number(table, row, distance, false, faults);
    for (auto& [name, values] : geography.dummies) {
      values(i, j) = table.number(row, table.column(name), faults);
      if (values(i, j) < 0.0 || values(i, j) > 1.0) faults.add(table.place(row), name + " must be from 0 to 1");
    }
  }
  fill_other_direction(geography, codes, table.name(), faults);
  faults.throw_if_any();
  return geography;
}

Table read_route_costs(const std::filesystem::path& file, const std::vector<std::string>& codes,
                       std::vector<std::string>& warnings, const std::string& sector) {
  const CsvTable table = CsvTable::read(file, {{"exporter"}}, {.warns_of_unread_columns = false});
  warnings.insert(warnings.end(), table.warnings().begin(), table.warnings().end());
  const int countries = static_cast<int>(codes.size());
  const Places place(codes);
  Faults faults;
  std::vector<int> row_of(countries, -1), column_of(countries, -1);
  const auto record = [&](std::vector<int>& positions, std::string_view code, int position, const std::string& where) {
    const int country = place(code);
    if (country < 0) return;
    if (positions[country] >= 0) faults.add(where, codes[country] + " is there twice; keep one");
    positions[country] = position;
  };
  for (int row = 0; row < table.rows(); ++row) {
    if (is_of_sector(table, row, sector))
      record(row_of, table.text(row, table.column("exporter")), row, table.place(row));
  }
  for (int k = 0; k < table.columns(); ++k) record(column_of, table.header()[k], k, table.header_place());
  for (int i = 0; i < countries; ++i) {
    if (row_of[i] < 0 || column_of[i] < 0) {
      faults.add(table.name(), codes[i] + " needs a row and a column; add them, or change economy.countries");
    }
  }
  faults.throw_if_any();

  Table costs(countries, countries, 1.0);
  int closed = 0;
  for (int i = 0; i < countries; ++i) {
    for (int j = 0; j < countries; ++j) {
      if (i == j) continue;
      const bool is_closed = table.text(row_of[j], column_of[i]).empty();
      closed += is_closed ? 1 : 0;
      costs(i, j) = is_closed ? HUGE_VAL : table.number(row_of[j], column_of[i], faults);
      if (costs(i, j) < 1.0) {
        faults.add(table.place(row_of[j]), fmt::format("the cost from {} to {} is {}; it must be at least 1, such as "
                                                       "1.5 for 50%",
                                                       codes[j], codes[i], costs(i, j)));
      }
    }
  }
  faults.throw_if_any();
  if (closed > 0) warnings.push_back(fmt::format("{}: {} empty cells count as closed routes", table.name(), closed));
  return costs;
}

std::vector<std::string> sectors_in(const std::filesystem::path& file) {
  const CsvTable table = CsvTable::read(file);
  const std::optional<int> column = table.find("sector");
  std::vector<std::string> sectors;
  for (int row = 0; column && row < table.rows(); ++row) {
    const std::string_view sector = table.text(row, *column);
    if (sector.empty()) throw InputError(table.place(row) + ": the sector is missing; fill it in");
    if (std::ranges::count(sectors, sector) == 0) sectors.emplace_back(sector);
  }
  return sectors;
}

std::vector<double> read_producer_prices(const std::filesystem::path& file, const std::vector<std::string>& codes,
                                         std::vector<std::string>& warnings, const std::string& sector) {
  const CsvTable table = CsvTable::read(file, {{"country", {"iso"}}, {"producer_price"}, {"sector", {}, false}});
  warnings.insert(warnings.end(), table.warnings().begin(), table.warnings().end());
  const Places place(codes);
  Faults faults;
  std::vector<double> prices(codes.size());
  for (int row = 0; row < table.rows(); ++row) {
    const int i = place(table.text(row, table.column("country")));
    if (i < 0 || !is_of_sector(table, row, sector)) continue;
    if (prices[i] != 0.0) faults.add(table.place(row), codes[i] + " is there twice; keep one");
    prices[i] = data_files::checked_number(table, row, table.column("producer_price"), false, faults);
  }
  for (std::size_t i = 0; i < codes.size(); ++i) {
    if (prices[i] != 0.0) continue;
    faults.add(table.name(), fmt::format("{} has no price{}; add a row, or change economy.countries", codes[i],
                                         sector.empty() ? "" : " in the sector " + sector));
  }
  faults.throw_if_any();
  return prices;
}

}  // namespace dyntrade::cycles::comovement
