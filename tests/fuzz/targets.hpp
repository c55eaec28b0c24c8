#pragma once

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include "base/error.hpp"
#include "data/sector_folder.hpp"
#include "dynamics/scenario/scenario_keys.hpp"
#include "dynamics/scenario/shock_placing.hpp"
#include "dynamics/scenario/shock_reader.hpp"
#include "support/stored_zip.hpp"

/// Each target returns whether the input was accepted. Anything thrown, like any crash, is a fault of ours.
namespace dyntrade::fuzz {

inline void require(bool condition, const char* promise) {
  if (!condition) throw std::logic_error(promise);
}

/// The text before the first '~', which is then removed.
inline std::string take_part(std::string& bytes) {
  std::string part = bytes.substr(0, bytes.find('~'));
  bytes.erase(0, part.size() + 1);
  return part;
}

/// countries.csv, '~', trade.csv, '~', and letters that switch options on.
inline bool data_folder(std::string bytes) {
  DataFile countries{"countries.csv", take_part(bytes)};
  DataFile trade{"trade.csv", take_part(bytes)};
  DataOptions options;
  for (const char letter : bytes.substr(0, 8)) {
    if (letter == 'y') options.year = 2011;
    if (letter == 'x') options.matrix_rows = MatrixRows::exporters;
    if (letter == 'c') options.csv.decimal_mark = ',';
    if (letter == 'e') options.csv.encoding = "windows-1250";
    if (letter == 'd') options.drop.emplace_back("C");
    if (letter == 'm') options.merge.push_back({"R", {"B", "C"}});
  }
  WorldData world;
  try {
    // Files of sweep cases are read with no columns in mind.
    if (bytes.starts_with('s')) CsvTable::parse(trade.bytes, trade.name);
    world = parse_data_files(std::move(countries), std::move(trade), options).world;
  } catch (const InputError&) {
    return false;
  }
  const auto positive = [](double value) { return std::isfinite(value) && value > 0; };
  for (const auto* column : {&world.population, &world.gdp_ppp, &world.price_consumption, &world.price_investment,
                             &world.price_intermediates}) {
    require(column->size() == world.iso.size() && std::all_of(column->begin(), column->end(), positive),
            "full and positive columns");
  }
  for (int i = 0; i < world.countries(); ++i) {
    for (int j = 0; j < world.countries(); ++j) {
      require(positive(world.flows(i, j)) || (i != j && world.flows(i, j) == 0), "sound flows");
    }
  }
  return true;
}

/// The flows, countries.csv, the map of products, gross_output.csv, the tariffs in force, use.csv and letters that
/// switch options on, with '~' between them. An empty file is absent.
inline bool sector_data(std::string bytes) {
  const auto take_file = [&](const char* name) {
    const DataFile file{name, take_part(bytes)};
    return file.bytes.empty() ? std::nullopt : std::optional(file);
  };
  SectorFiles files{{"trade.csv", take_part(bytes)}, take_file("countries.csv")};
  DataOptions options{.products = take_file("products.csv")};
  files.gross_output = take_file("gross_output.csv");
  files.tariffs = take_file("tariffs.csv");
  files.uses = take_file("use.csv");
  for (const char letter : bytes.substr(0, 8)) {
    if (letter == 'y') options.year = 2011;
    if (letter == 'p') options.rest = Rest::pool;
    if (letter == 'k') options.keep = {"USA", "CAN"};
    if (letter == 'd') options.drop.emplace_back("MEX");
    if (letter == 'm') options.merge.push_back({"R", {"CAN", "MEX"}});
    if (letter == 's') options.csv.headers["sector"] = "broad_sector";
    if (letter == 'w') options.files["trade"].where["k"] = {"8*"};
  }
  WorldData world;
  try {
    world = parse_sector_files(std::move(files), options).world;
  } catch (const InputError&) {
    return false;
  }
  const auto is_above = [](const Table& table, double bound) {
    return std::ranges::all_of(table.values(), [&](double value) { return std::isfinite(value) && value > bound; });
  };
  const SectorData& data = *world.sectors;
  for (int s = 0; s < data.sectors(); ++s) {
    require(data.flows[s].rows() == world.countries() && is_above(data.flows[s], -1e-300), "sound flows");
    require(is_above(data.tariffs[s], -1), "sound tariffs");
  }
  for (const Table& inputs : data.inputs) require(is_above(inputs, -1e-300), "sound uses");
  return true;
}

/// The XML of a workbook's sheet, '~', its shared texts, '~', and its styles. Zip, gzip and Stata's format are left to
/// their libraries.
inline bool workbook(std::string bytes) {
  const std::string sheet = take_part(bytes), texts = take_part(bytes);
  try {
    CsvTable::parse(table_bytes({"book.xlsx", test::workbook(sheet, texts, bytes)}), "book.xlsx");
  } catch (const InputError&) {
    return false;
  }
  return true;
}

/// A scenario, '~', an argument of --set, '~', and the file of routes that any shock may name.
inline bool scenario(std::string bytes) {
  const std::string toml = take_part(bytes);
  const std::string assignment = take_part(bytes);
  Settings settings;
  std::vector<Shock> shocks;
  try {
    settings = Settings::parse(toml);
    if (!assignment.empty()) settings.assign(assignment);
    settings.take("sweep");
    settings = scenario_keys().resolve(settings);
    resolve_parameters(settings);
    Faults faults;
    const DataSet data{
        .world = {.iso = {"A", "B", "C"}, .name = {"Ayland", "Beeland", "Ceeland"}, .flows = Table(3, 3, 1)},
        .members = {"", "", ""}};
    const CountryList countries = data.countries();
    CountryNames names(countries, settings, faults);
    std::vector<std::string> warnings;
    Calendar calendar(1, 150, faults, warnings);
    const auto routes = [&](const std::string&) { return RouteSource{{"routes.csv", bytes}}; };
    names.check_groups();
    const std::vector<WrittenShock> written =
        read_shocks(settings, routes, {names, names, calendar, faults, warnings, warnings}, names, {});
    faults.throw_if_any();
    shocks = place_shocks(written, data, {}, 4, faults, warnings);
    faults.throw_if_any();
  } catch (const InputError&) {
    return false;
  }
  require(Settings::parse(settings.to_toml()).to_toml() == settings.to_toml(), "the resolved scenario reads back");
  for (const Shock& shock : shocks)
    require(std::isfinite(shock.size) && shock.announced <= shock.start, "sound shocks");
  return true;
}

/// By the name of its folder of seeds.
inline const std::map<std::string, bool (*)(std::string)> targets{
    {"data", data_folder}, {"sectors", sector_data}, {"workbook", workbook}, {"scenario", scenario}};

}  // namespace dyntrade::fuzz
