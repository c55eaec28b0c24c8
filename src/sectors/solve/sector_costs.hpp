#pragma once

// What a solve with sectors costs on a grid of ranks, in time and in memory.

#include "data/world_data.hpp"
#include "dynamics/model/experiment.hpp"
#include "parallel/grid_shape.hpp"
#include "parallel/memory.hpp"

namespace dyntrade::sectors {

/// How many more periods the preconditioner under frictions may take for a large shock, within 300 MB a rank.
int extra_periods(int countries, int sectors, const Frictions& frictions, int ranks);

/// See TradeModel::longest_row.
int longest_row(int sectors, const Parameters& parameters);

/// The most ranks that are of use to a steady state.
int ranks_for_one_year(int countries, int sectors);

/// In units of the work on one country-sector in one year of an iteration.
double modelled_time(int countries, int sectors, int years, GridShape grid);

/// By that model; see parallel/grid_choice.hpp.
GridShape best_grid(int countries, int sectors, int years, int ranks);

MemoryNeed memory_estimate(const WorldData& data, const Experiment& experiment, int ranks);

}  // namespace dyntrade::sectors
