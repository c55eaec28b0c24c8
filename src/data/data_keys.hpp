#pragma once

#include <vector>

#include "settings/keys.hpp"

namespace dyntrade {

/// The keys of [economy] that say which data to read, and how. The first is economy.data.
std::vector<Key> data_keys();

/// The further keys of [economy] for the dynamic models: further files, and data with sectors or without prices.
std::vector<Key> sector_data_keys();

}  // namespace dyntrade
