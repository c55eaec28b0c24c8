#pragma once

#include <vector>

#include "base/table.hpp"

namespace dyntrade {

/// The changes z in each country's log price level that balance its trade, when nothing real changes at home.
/// `payments` are [importer i, exporter j], home sales aside, and each grows by exp((1 + θ) z_i − θ z_j).
///
/// Far from balance, z goes all the way. Near it, z is one Newton step, and so measures the error in the price levels.
/// It is accurate however widely the flows differ in size, because no small flow is ever the difference of large ones.
/// In each group of countries that trade together, one has z = 0.
std::vector<double> balancing_shifts(Table payments, double theta);

}  // namespace dyntrade
