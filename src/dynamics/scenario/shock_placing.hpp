#pragma once

#include <string>
#include <vector>

#include "data/data_folder.hpp"
#include "dynamics/scenario/written_shock.hpp"

namespace dyntrade {

/// Collective over the data's holders. Turns the shocks as they were written into shocks to the economy. Where one
/// covers only some of a route's countries, sectors or products, the route gets parts, weighted by the data's flows.
/// `in_force` has the rows of economy.tariffs, where those list products. θ serves only to judge the means in a
/// warning.
std::vector<Shock> place_shocks(const std::vector<WrittenShock>& written, const DataSet& data,
                                const RouteFile& in_force, double theta, Faults& faults,
                                std::vector<std::string>& warnings);

}  // namespace dyntrade
