#pragma once

#include <memory>

#include "dynamics/verify/conditions.hpp"

namespace dyntrade::verify {

/// Firms and trade in the model with sectors, restated flow by flow. It calls none of the solver's equations.
std::unique_ptr<MarketChecks> sector_markets(const StoredResults& results);

}  // namespace dyntrade::verify
