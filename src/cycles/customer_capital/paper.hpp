#pragma once

#include "cycles/report/report.hpp"

namespace dyntrade::cycles::customer_capital {

/// The published figures of Drozd and Nosal (2011) beside ours.
Report reproduce_paper();

}  // namespace dyntrade::cycles::customer_capital
