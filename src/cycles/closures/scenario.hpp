#pragma once

#include "cycles/report/cycles_model.hpp"

namespace dyntrade::cycles {

CyclesModel closures_model();

/// The published figures of Bodenstein (2011) beside ours.
Report reproduce_bodenstein2011();

}  // namespace dyntrade::cycles
