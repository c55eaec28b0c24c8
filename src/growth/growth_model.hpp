#pragma once

#include "dynamics/trade_model.hpp"

namespace dyntrade {

/// The one-sector model of Ravikumar, Santacreu and Sposi, calibrated to prices.
const TradeModel& growth_model();

}  // namespace dyntrade
