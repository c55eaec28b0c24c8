#pragma once

#include <cstdint>

#include "data/world_data.hpp"

namespace dyntrade {

/// Made-up data for tests and benchmarks: countries on a map, with sizes spread over four orders of magnitude and
/// gravity flows among all of them. A seed gives the same world on every machine.
WorldData synthetic_world(int countries, std::uint64_t seed);

}  // namespace dyntrade
