#pragma once

#include <vector>

#include "data/sector_data.hpp"

namespace dyntrade {

/// Adds countries and sectors up: country i joins region `region_of[i]` and sector s joins `group_of[s]`, both
/// numbered from 0 without gaps. Trade within a region becomes home sales, and bears no tariff. Tariffs and θ are means
/// weighted by trade. A merged sector takes the code of its first member and the names of all.
SectorData merge_table(SectorData data, const std::vector<int>& region_of, const std::vector<int>& group_of);

}  // namespace dyntrade
