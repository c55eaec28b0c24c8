#pragma once

#include "data/parts/data_detail.hpp"
#include "data/sector_data.hpp"

namespace dyntrade {

/// Adds countries and sectors up as `detail.region_of` and `detail.group_of` say, and leaves the former flows and
/// tariffs in `detail`. Trade within a region becomes home sales, and its tariffs are taken out of the uses. Other
/// tariffs and θ are means weighted by trade. A merged sector takes the code of its first member and the names of all.
SectorData merge_table(SectorData data, DataDetail& detail);

}  // namespace dyntrade
