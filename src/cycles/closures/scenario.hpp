#pragma once

#include "cycles/report/cycles_model.hpp"

namespace dyntrade::cycles::closures {

/// The model's keys, and the run that a scenario asks for.
CyclesModel business_cycle_model();

}  // namespace dyntrade::cycles::closures
