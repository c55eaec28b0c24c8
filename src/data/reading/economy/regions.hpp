#pragma once

#include <vector>

#include "data/world_data.hpp"

namespace dyntrade {

/// Adds countries up: country i joins region `region_of[i]`, and regions are numbered from 0 in the order of their
/// first members.
/// Levels are summed, trade within a region becomes home sales, and each price is its value over its quantity.
/// A region takes the code of its first member and the names of all; one with a single member is copied exactly.
WorldData merge_countries(WorldData data, const std::vector<int>& region_of);

}  // namespace dyntrade
