#pragma once

#include "cycles/report/cycles_model.hpp"

namespace dyntrade::cycles {

CyclesModel customer_capital_model();

/// The published figures of Drozd and Nosal (2011) beside ours.
Report reproduce_drozd_nosal2011();

}  // namespace dyntrade::cycles
