#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "cycles/engine/first_order.hpp"

namespace dyntrade::cycles {

/// [period, series]: deviations from the steady state after one innovation, given for each shock in the order of
/// declaration. Period 0 is the impact.
Matrix impulse_response(const FirstOrder& solution, const std::vector<Number>& series,
                        std::span<const double> innovation, int periods);

/// [period, series]: deviations under Gaussian innovations, from the steady state, without the first `burn_in`
/// periods. The draws depend on the seed alone, and a longer run extends a shorter one.
Matrix simulate(const FirstOrder& solution, const std::vector<Number>& series, int periods, std::uint64_t seed,
                int burn_in = 0);

}  // namespace dyntrade::cycles
