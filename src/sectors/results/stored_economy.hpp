#pragma once

#include "dynamics/model/economy.hpp"
#include "files/archive.hpp"

namespace dyntrade::sectors {

/// The part of results.h5 that holds the sectors and the benchmark. The countries have been read before.
void save_economy(archive::Saver& file, const Economy& economy);
void load_economy(archive::Loader& file, Economy& economy);

}  // namespace dyntrade::sectors
