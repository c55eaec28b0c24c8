#pragma once

#include <functional>
#include <string>

#include "cycles/report/report.hpp"
#include "models/scorecard.hpp"

/// From a reproduction's tables to its scorecard.
namespace dyntrade::cycles {

/// Gives the reason why a figure was missed, or nothing.
using Explanation = std::function<std::string(const PublishedFigure&)>;

/// Adds the rows of a `comparison_table` that have a published value, under the name `table`.
void add_figures(Scorecard& figures, const std::string& table, const ReportTable& comparison,
                 const Explanation& explain = {});

/// Puts the counts first in the report, as the table "verdicts", and every figure last, as "scorecard". Each reason
/// becomes a note.
void add_scorecard(Report& report, const Scorecard& figures);

}  // namespace dyntrade::cycles
