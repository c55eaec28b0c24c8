#pragma once

#include <string>
#include <vector>

#include "data/world_data.hpp"
#include "dynamics/model/experiment.hpp"

namespace dyntrade {

/// Collective over the data's holders. One plain sentence for each shock, such as "Shock 'deal': the average tariff on
/// sales from the EU to USA goes from 1.4% to 15% in 2026." Its figures are read from the schedule of rates, with all
/// the shocks in force, and are weighted by the flows of `data`.
std::vector<std::string> shock_sentences(const Experiment& experiment, const WorldData& data);

}  // namespace dyntrade
