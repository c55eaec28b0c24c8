#pragma once

#include <string>
#include <vector>

#include "base/faults.hpp"
#include "data/world_data.hpp"

namespace dyntrade {

/// Trade can balance only if goods can get from every country to every other, through third ones if need be.
/// Names the countries or blocs for which they cannot. `places` has each country's "file:line".
void check_connected(const WorldData& data, const std::vector<std::string>& places, const std::string& trade_file,
                     Faults& faults);

/// Warnings for values that look to be in the wrong units, or like a total of the other rows.
std::vector<std::string> doubtful_units(const WorldData& data, const std::vector<std::string>& places,
                                        const std::string& countries_file);

}  // namespace dyntrade
