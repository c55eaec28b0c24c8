#pragma once

#include <filesystem>
#include <optional>

#include "cycles/report/report.hpp"

namespace dyntrade::cycles::comovement {

/// The tables of Ishise (2009) beside ours: "table3", "table_a2", "unfiltered", "table11", "table12", "table1",
/// "slope_noise", "figure5" and "sensitivity", with a scorecard. A folder of observations with a gravity.csv adds the
/// instrumented slopes, "table7" and "table9". Not collective.
Report reproduce_paper(const std::optional<std::filesystem::path>& observations);

}  // namespace dyntrade::cycles::comovement
