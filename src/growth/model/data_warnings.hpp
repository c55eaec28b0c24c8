#pragma once

#include <optional>
#include <string>
#include <vector>

#include "data/world_data.hpp"
#include "dynamics/model/experiment.hpp"
#include "dynamics/model/paths.hpp"

/// Warnings for the places where the calibrated economy, or a shock to it, is not what the data would lead a user to
/// expect. All are collective over the data's holders.
namespace dyntrade {

/// Where the paper's floor on d takes trade away from the routes that it binds on.
std::optional<std::string> trade_moved_by_floor(const WorldData& data, const Parameters& parameters);

/// Names the countries whose share of imports in the initial steady state is far from that in the data.
std::optional<std::string> distance_from_data(const WorldData& data, const Paths& initial);

/// For each shock, the routes that it leaves as they are: closed ones and, under a cut, those with no cost to cut.
std::vector<std::string> routes_not_moved(const WorldData& data, const Experiment& experiment);

}  // namespace dyntrade
