#pragma once

#include "data/world_data.hpp"
#include "dynamics/model/economy.hpp"

/// The readers of files check their input line by line. These guard the library against data and economies that a
/// program has built or edited itself. Each throws an InputError that names the field and the country.
namespace dyntrade {

void check_world_data(const WorldData& data);
void check_economy(const Economy& economy);

}  // namespace dyntrade
