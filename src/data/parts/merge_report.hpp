#pragma once

#include "data/data_folder.hpp"

namespace dyntrade {

/// Adds a note of the trade that merging or pooling turned into home sales, and a warning of the tariffs that it
/// removed with that trade.
void report_merge(DataSet& set);

}  // namespace dyntrade
