#include "models/scorecard.hpp"

#include <algorithm>
#include <cmath>

#include "base/text_table.hpp"
#include "files/csv_writer.hpp"

namespace dyntrade {

std::string_view PublishedFigure::verdict() const {
  if (std::abs(ours - published) <= tolerance) return "met";
  return reason.empty() ? "missed" : "explained";
}

std::vector<VerdictCounts> count_verdicts(const Scorecard& figures) {
  std::vector<VerdictCounts> counts;
  VerdictCounts all{"All"};
  for (const PublishedFigure& figure : figures) {
    auto of_table = std::ranges::find(counts, figure.table, &VerdictCounts::table);
    if (of_table == counts.end()) of_table = counts.insert(counts.end(), {figure.table});
    const std::string_view verdict = figure.verdict();
    for (VerdictCounts* count : {&*of_table, &all}) {
      ++(verdict == "met" ? count->met : verdict == "explained" ? count->explained : count->missed);
    }
  }
  counts.push_back(all);
  return counts;
}

std::string scorecard_text(const Scorecard& figures) {
  TextTable text({"published figures", "met", "explained", "missed"});
  for (const auto& [table, met, explained, missed] : count_verdicts(figures)) {
    text.add_row({table, std::to_string(met), std::to_string(explained), std::to_string(missed)});
  }
  return text.text();
}

std::string scorecard_csv(const Scorecard& figures) {
  CsvWriter csv({scorecard_columns.begin(), scorecard_columns.end()});
  for (const PublishedFigure& figure : figures) {
    csv.add(figure.table).add(figure.case_name).add(figure.statistic).add(figure.published).add(figure.ours);
    csv.add(figure.tolerance).add(figure.verdict()).add(figure.verdict() == "met" ? "" : figure.reason).end_row();
  }
  return csv.text();
}

}  // namespace dyntrade
