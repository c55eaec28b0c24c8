#pragma once

#include "cycles/comovement/economy.hpp"
#include "cycles/comovement/steady_state.hpp"
#include "data/world_data.hpp"

namespace dyntrade::cycles::comovement {

/// The sizes and costs whose steady state has the data's trade shares in every sector, with productivity 1. Shares fix
/// costs only up to the countries' prices, which are chosen to make costs as nearly symmetric as they can be while none
/// is below 1. Needs rho above 0.
Economy match_trade_shares(const WorldData& data, int sectors, const Parameters& parameters);

/// The largest difference between a share of a country's spending in the steady state and in the data's `flows`.
double share_error(const SteadyState& steady, const Table& flows);

}  // namespace dyntrade::cycles::comovement
