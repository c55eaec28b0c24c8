#pragma once

#include <functional>
#include <string>
#include <vector>

#include "data/world_data.hpp"
#include "dynamics/shocks/shock.hpp"

namespace dyntrade {

/// Whether d exceeds 1 on a route of a sector.
using HasCostToCut = std::function<bool(int importer, int exporter, int sector)>;

/// Warnings of the routes that each shock leaves as they are: closed ones, and those with no cost to cut.
/// Collective over the data's holders, each of which asks only about its own
/// importers.
std::vector<std::string> unmoved_routes(const WorldData& data, const std::vector<Shock>& shocks,
                                        const HasCostToCut& has_cost);

}  // namespace dyntrade
