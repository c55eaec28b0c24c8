#pragma once

#include "data/world_data.hpp"
#include "dynamics/model/economy.hpp"
#include "dynamics/model/parameters.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade::sectors {

/// Collective. The equilibrium with capital fixed, the steady state's share of investment, no shock and the chosen
/// deficits. It is the data themselves where their accounts balance and the deficits are the observed ones.
Economy solve_benchmark(const Communicator& ranks, const WorldData& data, const Parameters& parameters);

/// Collective. Throws NoSolution unless the shares of inputs and of value added give the economy's spending and GDP.
/// The benchmark keeps the data's shares, which is right only if it was solved with shares that prices do not move.
void require_shares_fit(const SectorEconomy& economy);

}  // namespace dyntrade::sectors
