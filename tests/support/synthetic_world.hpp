#pragma once

#include <cstdint>

#include "data/world_data.hpp"

namespace dyntrade {

/// Made-up data for tests and benchmarks: countries on a map, with sizes spread over four orders of magnitude and
/// gravity flows among all of them. A seed gives the same world on every machine.
WorldData synthetic_world(int countries, std::uint64_t seed);

/// The same with sectors: an input-output table whose accounts balance, with deficits, and with tariffs in the first
/// sector.
WorldData synthetic_sector_world(int countries, int sectors, std::uint64_t seed);

}  // namespace dyntrade
