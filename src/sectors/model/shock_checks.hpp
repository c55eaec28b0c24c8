#pragma once

#include "dynamics/model/experiment.hpp"

namespace dyntrade::sectors {

/// Collective over the economy's holders. Throws InputError for subsidies that make a good free, and for borders and
/// routes that cannot close: across a transfer, on a good that a country cannot get elsewhere, and the like.
void check_shocked_trade(const Economy& economy, const Experiment& experiment);

}  // namespace dyntrade::sectors
