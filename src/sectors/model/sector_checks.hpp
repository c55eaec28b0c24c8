#pragma once

#include "data/world_data.hpp"
#include "dynamics/model/experiment.hpp"

/// What the model with sectors refuses. Each function throws an InputError that names the field, setting or sector.
namespace dyntrade::sectors {

/// These two guard the library against data and economies that a program has built or edited itself.
void check_sector_data(const WorldData& data, const Parameters& parameters);
void check_sector_economy(const Economy& economy);

/// Subsidies that make a good free, and borders that cannot close: across a transfer, or on a good that a country uses
/// and cannot get.
void check_shocked_trade(const Economy& economy, const Experiment& experiment);

}  // namespace dyntrade::sectors
