#pragma once

#include "dynamics/solve/solution.hpp"

namespace dyntrade {

/// [country, sector], in per cent: the gain of a worker who starts in the sector. It is the change in the present
/// value, at β, of the expected real wage, from that without the shock. The worker is still in the sector in year t
/// with probability (1 − λ)^t, and otherwise earns the country's average wage.
///
/// It is NaN where the sector employs no one, and the table is empty without the labour friction. Collective over the
/// holders of the paths.
Table worker_gains(const Solution& solution);

}  // namespace dyntrade
