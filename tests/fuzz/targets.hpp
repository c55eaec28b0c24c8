#pragma once

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include "base/error.hpp"
#include "data/data_folder.hpp"
#include "dynamics/scenario/scenario_keys.hpp"
#include "dynamics/scenario/shock_reader.hpp"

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
    const CountryList countries{{"A", "B", "C"}, {"Ayland", "Beeland", "Ceeland"}, {"", "", ""}};
    CountryNames names(countries, settings, faults);
    std::vector<std::string> warnings;
    Calendar calendar(1, 150, faults, warnings);
    const auto routes = [&](const std::string&, const std::vector<CsvColumn>& columns) {
      return CsvTable::parse(bytes, "routes.csv", columns, {}, &faults);
    };
    shocks = read_shocks(settings, routes, {names, calendar, faults, warnings});
    faults.throw_if_any();
  } catch (const InputError&) {
    return false;
  }
  require(Settings::parse(settings.to_toml()).to_toml() == settings.to_toml(), "the resolved scenario reads back");
  for (const Shock& shock : shocks)
    require(std::isfinite(shock.size) && shock.announced <= shock.start, "sound shocks");
  return true;
}

}  // namespace dyntrade::fuzz
