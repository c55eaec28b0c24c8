#include "cycles/comovement/paper_verdicts.hpp"

#include <algorithm>
#include <cmath>

#include "cycles/report/comparison.hpp"

namespace dyntrade::cycles::comovement {
namespace {

/// Wider than the tolerance, and read off the twelve one-sector figures, so it explains a miss and never makes a match.
constexpr double near_unfiltered = 0.06;

/// Of a table whose rows start with the case and the statistic; NaN if there is no such row.
double entry(const ReportTable& table, const std::string& case_name, const std::string& statistic, const char* column) {
  const auto found = std::ranges::find_if(
      table.rows, [&](const std::vector<Cell>& row) { return row[0] == Cell(case_name) && row[1] == Cell(statistic); });
  return found == table.rows.end() ? NAN : table.numbers(column)[found - table.rows.begin()];
}

std::string explain_moment(const Report& report, const ReportTable& table, const PublishedFigure& figure) {
  const auto is_near = [&](double value, double margin) { return std::abs(value - figure.published) <= margin; };
  if (is_near(entry(report.table("unfiltered"), figure.case_name, figure.statistic, "ours"), near_unfiltered)) {
    return "The paper's correlations of trade with output appear to be unfiltered, despite its note. Such a figure "
           "counts "
           "as explained where our unfiltered one is within 0.06 of it.";
  }
  if (figure.statistic == "xc_NX" && std::isnan(figure.ours)) {
    return "Under financial autarky net exports never move, so they have no correlation.";
  }
  if (figure.statistic == "xc_NX" && figure.ours < -1 + 1e-9) {
    return "With two countries, one's net exports are minus the other's, so their first-order correlation is exactly "
           "-1.";
  }
  if (figure.statistic == "xc_TFP_shock" && is_near(entry(table, figure.case_name, "xc_X", "published"), 0.05)) {
    return "The published TFP-shock figure is within 0.05 of the paper's own figure for investment. We infer that it "
           "used "
           "the wrong series.";
  }
  if (figure.statistic == "trade_gdp" &&
      is_near(entry(table, figure.case_name, "bilateral_intensity_pct", "ours") / 100, figure.tolerance)) {
    return "With three countries the paper prints the bilateral intensity in place of trade over GDP, which is twice "
           "that.";
  }
  return "";
}

}  // namespace

Scorecard score_paper(const Report& report) {
  Scorecard figures;
  for (const char* name : {"table3", "table_a2"}) {
    const ReportTable& table = report.table(name);
    add_figures(figures, "Tables 3 and A.2, correlations", table,
                [&](const PublishedFigure& figure) { return explain_moment(report, table, figure); });
  }
  std::erase_if(figures, [](const PublishedFigure& figure) { return figure.statistic == "trade_cost"; });
  for (PublishedFigure& figure : figures) {
    if (figure.statistic.starts_with("corr_")) figure.table = "Tables 3 and A.2, trade cycles";
    if (figure.statistic == "trade_gdp" || figure.statistic == "bilateral_intensity_pct")
      figure.table = "Tables 3 and A.2, trade";
  }
  add_figures(figures, "Table 11", report.table("table11"));
  add_figures(figures, "Table 12, headings swapped", report.table("table12"));
  add_figures(
      figures, "Slopes, and the text", report.table("table1"), [&](const PublishedFigure& figure) -> std::string {
        const double gap = entry(report.table("slope_noise"), figure.case_name, figure.statistic, "gap_over_noise");
        if (!(std::abs(gap) <= 2)) return "";
        return "A slope counts as explained where it is within two standard deviations of the slope from one "
               "simulation. "
               "That the paper simulated, and for 2,000 quarters, is assumed.";
      });
  // Where there are instruments, each published slope is counted once, against our own instrumented one.
  if (std::ranges::count(figures, "IV", &PublishedFigure::statistic) > 0) {
    std::erase_if(figures, [](const PublishedFigure& figure) { return figure.statistic == "our OLS, their IV"; });
  }
  add_figures(figures, "Slopes, and the text", report.table("figure5"));
  for (const std::vector<Cell>& row : report.table("sensitivity").rows) {
    if (row[0] != Cell("shocks.sigma_tau") || row[1] != Cell(0.2)) continue;
    figures.push_back({"Slopes, and the text", "sigma_tau = 0.2", "points by which the s.d. of output exceeds 2%", 0,
                       std::max(0.0, std::get<double>(row[3]) - 2)});
  }
  return figures;
}

}  // namespace dyntrade::cycles::comovement
