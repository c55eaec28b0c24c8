#pragma once

#include "cycles/report/report.hpp"

namespace dyntrade::cycles::closures {

/// The published figures of Bodenstein (2011) beside ours.
Report reproduce_paper();

}  // namespace dyntrade::cycles::closures
