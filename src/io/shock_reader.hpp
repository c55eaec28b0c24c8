#pragma once

#include <functional>
#include <string>
#include <vector>

#include "io/country_names.hpp"
#include "io/csv_reader.hpp"
#include "model/shock.hpp"

namespace dyntrade {

/// Gives the table of routes that a key names, with these columns.
using RouteFiles = std::function<CsvTable(const std::string& key, const std::vector<CsvColumn>& columns)>;

/// The [shock.NAME] tables of resolved settings, in the order written. They mean nothing if faults were recorded.
std::vector<Shock> read_shocks(Settings& settings, CountryNames& names, const RouteFiles& files, Faults& faults);

}  // namespace dyntrade
