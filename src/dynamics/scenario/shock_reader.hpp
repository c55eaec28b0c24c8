#pragma once

#include <functional>
#include <string>
#include <vector>

#include "data/routes/route_rows.hpp"
#include "dynamics/scenario/written_shock.hpp"
#include "dynamics/shocks/model_scope.hpp"

namespace dyntrade {

/// Gives the file of routes that a key names.
using RouteFiles = std::function<RouteSource(const std::string& key)>;

/// The [shock.NAME] tables of resolved settings, in the order written. They mean nothing if faults were recorded.
/// Writes into the settings the years that were left to their defaults.
/// `economy` has the names of the economy, after any merging, for the shocks to whole countries.
std::vector<WrittenShock> read_shocks(Settings& settings, const RouteFiles& files, const RouteContext& context,
                                      CountryNames& economy, const ModelScope& scope);

}  // namespace dyntrade
