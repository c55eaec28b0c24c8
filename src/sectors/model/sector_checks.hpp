#pragma once

#include "data/world_data.hpp"
#include "dynamics/model/experiment.hpp"

/// These guard the library against data and economies that a program has built or edited itself. Each throws an
/// InputError that names the field.
namespace dyntrade::sectors {

void check_sector_data(const WorldData& data, const Parameters& parameters);
void check_sector_economy(const Economy& economy);

}  // namespace dyntrade::sectors
