#pragma once

#include "dynamics/results/results_file.hpp"

namespace dyntrade::tidy {

/// [year, country]: the price of a country's initial exports over the price of its initial imports. Both are Laspeyres
/// indices of what producers charge, before iceberg costs and tariffs, and are 1 in the initial steady state.
///
/// Prices on two sides of a closed border cannot be compared, so such partners are left out of both indices. The value
/// is NaN where that leaves a country no exports or no imports.
Table terms_of_trade(const StoredResults& results, int years);

}  // namespace dyntrade::tidy
