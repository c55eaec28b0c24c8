#pragma once

#include "dynamics/results/results_file.hpp"
#include "dynamics/shocks/timeline.hpp"
#include "files/archive.hpp"

namespace dyntrade {

/// Collective. Writes /routes: the costs, tariffs and borders of every year. Each table reads as a whole. Where
/// there are many, only the importers whose routes differ from those of year 1 take space in the file.
void save_routes(archive::Saver& file, const Solution& solution, const Timeline& timeline);
/// Fills the regimes of results whose solution has been read.
void load_routes(archive::Loader& file, StoredResults& stored);

}  // namespace dyntrade
