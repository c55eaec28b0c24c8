#pragma once

#include "dynamics/trade_model.hpp"

namespace dyntrade {

/// The model with any number of sectors, input-output links, lasting deficits and tariffs, calibrated to shares.
const TradeModel& sector_model();

}  // namespace dyntrade
