#pragma once

#include <string>
#include <vector>

#include "dynamics/solve/solution.hpp"

namespace dyntrade {

/// Names the countries whose gain is mostly a change in the real value of their lasting transfer, if there are any.
/// The list is cut short, so those of `first` lead it.
std::string note_on_transfers(const Solution& solution, const std::vector<int>& first = {});

/// Collective. That note and the model's own on its short run, where there are any.
std::vector<std::string> notes_on_model(const Solution& solution, const std::vector<int>& first = {});

}  // namespace dyntrade
