#pragma once

#include <functional>

#include "dynamics/shocks/shock.hpp"

namespace dyntrade {

/// The cut at which trade over GDP meets `shock.trade_to_gdp`. `rough` gives that ratio for a cut cheaply and
/// `exact`, where the two differ, at the price of a whole solve. Throws InputError for a ratio that no cut gives.
double cut_for_trade_target(const Shock& shock, const std::function<double(double)>& rough,
                            const std::function<double(double)>& exact);

}  // namespace dyntrade
