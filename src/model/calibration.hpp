#pragma once

#include "model/economy.hpp"
#include "model/parameters.hpp"
#include "model/world_data.hpp"

namespace dyntrade {

/// The country whose productivities are 1: USA, or else the one with the largest real GDP.
int reference_country(const WorldData& data);

/// Trade costs and productivities in closed form.
Economy calibrate(const WorldData& data, const Parameters& parameters);

/// The same with the trade costs of some importers only, for ranks that share the work.
Economy calibrate_importers(const WorldData& data, const Parameters& parameters, int first, int count);

}  // namespace dyntrade
