#pragma once

#include "growth/rss2017/reproduction.hpp"
#include "models/scorecard.hpp"

namespace dyntrade::rss2017 {

/// The fitted economy against the paper, without the fit's targets. The calibration's correlations with the data are
/// the rebuilt economy's.
Scorecard score(const Reproduction& reproduction);

}  // namespace dyntrade::rss2017
