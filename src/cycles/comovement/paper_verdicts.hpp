#pragma once

#include "cycles/report/report.hpp"
#include "models/scorecard.hpp"

namespace dyntrade::cycles::comovement {

/// Judges the tables of `reproduce_paper`, and explains the misses that they can account for.
Scorecard score_paper(const Report& report);

}  // namespace dyntrade::cycles::comovement
