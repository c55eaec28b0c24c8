#pragma once

#include <memory>

#include "models/model.hpp"

namespace dyntrade::cycles {

/// Sweeps any registered model. Its table, "statistics", has a row for each case and statistic.
std::unique_ptr<SweepModel> sweep_model();

}  // namespace dyntrade::cycles
