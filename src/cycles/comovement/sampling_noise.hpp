#pragma once

#include "cycles/comovement/equilibrium.hpp"
#include "cycles/engine/moments.hpp"
#include "cycles/report/report.hpp"

namespace dyntrade::cycles::comovement {

/// Adds the standard deviations that the mean correlation of output and the regression's slope would have across
/// simulations of `quarters` filtered observations each. They are Bartlett's large-sample values, so nothing is drawn.
/// The report must hold the table "pairs".
void add_sampling_noise(Report& report, const Equilibrium& equilibrium, const FirstOrder& solution,
                        const Filter& filter, int quarters);

}  // namespace dyntrade::cycles::comovement
