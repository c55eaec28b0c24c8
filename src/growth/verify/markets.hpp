#pragma once

#include <memory>

#include "dynamics/verify/conditions.hpp"

namespace dyntrade::verify {

/// Firms, factor markets and trade as the paper writes them.
std::unique_ptr<MarketChecks> one_sector_markets(const StoredResults& results);

}  // namespace dyntrade::verify
