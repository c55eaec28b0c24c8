#pragma once

#include <string>
#include <vector>

#include "data/world_data.hpp"
#include "dynamics/model/experiment.hpp"

namespace dyntrade {

/// Collective over the data's holders. Warnings of where the schedule of rates is not what a shock's key suggests: a
/// level with an addition on top, a floor above a ceiling, and a shock that changes nothing.
std::vector<std::string> schedule_warnings(const Experiment& experiment, const WorldData& data);

}  // namespace dyntrade
