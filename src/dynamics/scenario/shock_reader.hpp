#pragma once

#include <functional>
#include <string>
#include <vector>

#include "data/routes/route_rows.hpp"
#include "dynamics/shocks/shock.hpp"

namespace dyntrade {

/// Gives the table of routes that a key names, with these columns.
using RouteFiles = std::function<CsvTable(const std::string& key, const std::vector<CsvColumn>& columns)>;

/// The [shock.NAME] tables of resolved settings, in the order written. They mean nothing if faults were recorded.
/// Writes into the settings the years that were left to their defaults.
std::vector<Shock> read_shocks(Settings& settings, const RouteFiles& files, const RouteContext& context);

}  // namespace dyntrade
