#include "cycles/report/comparison.hpp"

#include <algorithm>
#include <cmath>

namespace dyntrade::cycles {

void add_figures(Scorecard& figures, const std::string& table, const ReportTable& comparison,
                 const Explanation& explain) {
  const std::vector<double> published = comparison.numbers("published"), ours = comparison.numbers("ours");
  const std::vector<double> tolerance = comparison.numbers("tolerance");
  for (std::size_t row = 0; row < published.size(); ++row) {
    if (std::isnan(published[row])) continue;
    const auto label = [&](int column) { return std::get<std::string>(comparison.rows[row][column]); };
    PublishedFigure figure{table, label(0), label(1), published[row], ours[row], tolerance[row]};
    if (explain && figure.verdict() != "met") figure.reason = explain(figure);
    figures.push_back(std::move(figure));
  }
}

void add_scorecard(Report& report, const Scorecard& figures) {
  ReportTable verdicts{"verdicts",
                       "Published figures: met within the tolerance, missed for a reason that we can show, and missed",
                       {"table", "met", "explained", "missed"}};
  for (const auto& [table, met, explained, missed] : count_verdicts(figures)) {
    verdicts.add_row({table, 1.0 * met, 1.0 * explained, 1.0 * missed});
  }
  report.tables.insert(report.tables.begin(), std::move(verdicts));

  ReportTable all{"scorecard",
                  "Every published figure beside ours",
                  {scorecard_columns.begin(), scorecard_columns.end()},
                  4,
                  false};
  for (const PublishedFigure& figure : figures) {
    const std::string reason = figure.verdict() == "met" ? "" : figure.reason;
    all.add_row({figure.table, figure.case_name, figure.statistic, figure.published, figure.ours, figure.tolerance,
                 std::string(figure.verdict()), reason});
    if (!reason.empty() && std::ranges::count(report.notes, reason) == 0) report.notes.push_back(reason);
  }
  report.tables.push_back(std::move(all));
}

}  // namespace dyntrade::cycles
