#pragma once

#include <functional>

#include "parallel/grid_shape.hpp"

namespace dyntrade {

/// The grid of at most `ranks`, and no larger than `largest`, for which `time` is least. Ranks that share countries
/// each keep those countries' matrices, so to save memory it splits the countries further where that costs at most 15%.
GridShape choose_grid(GridShape largest, int ranks, const std::function<double(GridShape)>& time);

}  // namespace dyntrade
