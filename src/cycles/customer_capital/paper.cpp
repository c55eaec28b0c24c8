#include "cycles/customer_capital/paper.hpp"

#include <map>

#include "cycles/customer_capital/analysis.hpp"
#include "cycles/report/comparison.hpp"
#include "files/builtin.hpp"
#include "files/csv_reader.hpp"

namespace dyntrade::cycles::customer_capital {
namespace {

CsvTable published(const std::string& name) {
  return CsvTable::read(builtin_folder() / "published" / ("drozd_nosal2011_" + name + ".csv"));
}

/// The wider ones belong to statistics that move most with the unknown persistence of technology.
double tolerance(const std::string& statistic) {
  if (statistic == "sd_x_percent" || statistic == "corr_relative_consumption_x") return 0.06;
  if (statistic == "sd_l_over_sd_gdp") return 0.1;
  return statistic == "sd_i_over_sd_gdp" ? 0.2 : 0.03;
}

struct Case {
  std::string name;
  /// The column of Tables 6 and 7.
  std::string column;
  Report ours;
  Parameters parameters;
};

/// The benchmark under sets A, B and C, then the other columns as set A.
std::vector<Case> solve_cases(const std::map<std::string, double>& text) {
  std::vector<Case> cases;
  const auto add = [&](const char* name, const char* column, const CalibrationRequest& calibration) {
    Case one{name, column, analyse({.calibration = calibration}), calibration.parameters};
    for (const Fitted& parameter : fitted) one.parameters.*parameter.member = one.ours.statistic(parameter.name);
    cases.push_back(std::move(one));
  };
  add("set_a", "benchmark", {});
  add("set_b", "benchmark", {.set = ParameterSet::b});
  add("set_c", "benchmark", {.set = ParameterSet::c});
  add("switched", "switched_marketing", {{.variant = Variant::switched_marketing}});
  add("spillover", "productivity_spillover", {{.spillover = text.at("spillover")}});
  add("gamma_16", "high_elasticity", {{.gamma = 16}});
  add("gamma_1_5", "low_elasticity", {{.gamma = 1.5}});
  return cases;
}

/// Tables 6 and 7 twice over: side by side to read, and row by row with verdicts.
void add_statistics(Report& report, const std::vector<Case>& cases) {
  ReportTable benchmark{"benchmark", "Tables 6 and 7: the benchmark", {"statistic", "published"}};
  ReportTable variants{"variants", "Tables 6 and 7: the other columns, calibrated as set A", {"statistic"}, 2};
  for (const Case& one : cases) {
    if (one.column == "benchmark") {
      benchmark.columns.push_back(one.name);
    } else {
      variants.columns.insert(variants.columns.end(), {one.name + "_paper", one.name});
    }
  }
  ReportTable comparison = comparison_table("comparison", "Tables 6 and 7, figure by figure");
  comparison.printed = false;
  for (const CsvTable& table : {published("table6_model_prices"), published("table7_model_quantities")}) {
    for (int row = 0; row < table.rows(); ++row) {
      const std::string statistic(table.text(row, table.column("statistic")));
      std::vector<Cell> sets{statistic, table.number(row, table.column("benchmark"))}, others{statistic};
      for (const Case& one : cases) {
        const double theirs = table.number(row, table.column(one.column)), ours = one.ours.statistic(statistic);
        add_comparison(comparison, one.name, statistic, theirs, ours, tolerance(statistic));
        if (one.column != "benchmark") others.emplace_back(theirs);
        (one.column == "benchmark" ? sets : others).emplace_back(ours);
      }
      benchmark.add_row(sets);
      variants.add_row(others);
    }
  }
  ReportTable misses = comparison_table("misses", "Tables 6 and 7: every figure outside its tolerance");
  for (const auto& cells : comparison.rows) {
    if (cells.back() != Cell("match")) misses.add_row(cells);
  }
  report.tables.insert(report.tables.end(), {benchmark, variants, comparison, misses});
}

ReportTable compare_text(const std::vector<Case>& cases, const std::map<std::string, double>& text) {
  ReportTable table = comparison_table("text_values", "Figures in the text; the tolerance is a tenth of each");
  for (const Case& one : cases) {
    const auto add = [&](const char* statistic, double theirs) {
      add_comparison(table, one.name, statistic, theirs, one.ours.statistic(statistic), theirs / 10);
    };
    if (one.column == "benchmark") {
      add("gap_share_from_phi", text.at("share_of_lop_deviations_from_phi"));
      add("tariff_half_way_quarter", text.at("tariff_half_adjustment_quarters_approx"));
      add("tariff_share_after_40", text.at("tariff_share_adjusted_after_40_quarters_approx"));
      // The appendix says that adjustment is complete by then.
      add("tariff_share_after_80", 1);
    } else if (one.column == "high_elasticity") {
      add("phi", text.at("phi_high_elasticity"));
    } else if (one.column == "low_elasticity") {
      add("phi", text.at("phi_low_elasticity"));
      add("theta", text.at("theta_low_elasticity"));
    }
  }
  return table;
}

/// GDP is consumption plus investment plus net exports, so their covariances with GDP add up to its variance. That
/// leaves one value for the correlation of GDP with investment, given the other moments and investment's share.
double implied_investment_correlation(const std::function<double(const std::string&)>& moment, double share) {
  const auto slope_on_gdp = [&](const std::string& name) {
    return moment("corr_gdp_" + name) * moment("sd_" + name + "_over_sd_gdp");
  };
  return (1 - (1 - share) * slope_on_gdp("c") - slope_on_gdp("nx")) / (share * moment("sd_i_over_sd_gdp"));
}

ReportTable investment_correlation(const std::vector<Case>& cases) {
  ReportTable table{"investment_correlation",
                    "The correlation of GDP with investment: as printed, as the other moments imply it, and with "
                    "investment of the next and of the last quarter",
                    {"case", "published", "implied_by_published", "ours", "implied_by_ours", "ours_next", "ours_last"},
                    2};
  const CsvTable quantities = published("table7_model_quantities");
  for (const Case& one : cases) {
    const auto theirs = [&](const std::string& statistic) {
      int row = 0;
      while (quantities.text(row, quantities.column("statistic")) != statistic) ++row;
      return quantities.number(row, quantities.column(one.column));
    };
    const auto ours = [&](const std::string& statistic) { return one.ours.statistic(statistic); };
    const Solved solved(one.parameters);
    const double share = (solved.home.investment / solved.home.gdp).value();
    const std::vector<Number> series{log(solved.home.gdp), log(solved.home.investment)};
    const Moments moments(solved.solution, series, appendix_filter());
    const Matrix shifted =
        1 / (moments.sd(0) * moments.sd(1)) * covariance(solved.solution, series, appendix_filter(), 1);
    table.add_row({one.name, theirs("corr_gdp_i"), implied_investment_correlation(theirs, share), ours("corr_gdp_i"),
                   implied_investment_correlation(ours, share), shifted(1, 0), shifted(0, 1)});
  }
  return table;
}

/// Sets B and C are other readings of the benchmark, so only set A counts.
Scorecard score(const Report& report) {
  const ReportTable& investment = report.table("investment_correlation");
  const auto explain = [&](const PublishedFigure& figure) -> std::string {
    if (figure.statistic != "corr_gdp_i") return "";
    if (investment.number(figure.case_name, "implied_by_published") - figure.published < 0.1) return "";
    return "The published correlation of GDP with investment conflicts with the other moments of its own column, which "
           "at our investment share put it near 1. Investment shifted by one quarter gives about the published value.";
  };
  Scorecard figures;
  add_figures(figures, "Table 6, prices", report.table("comparison"), explain);
  const CsvTable quantities = published("table7_model_quantities");
  for (PublishedFigure& figure : figures) {
    for (int row = 0; row < quantities.rows(); ++row) {
      if (quantities.text(row, quantities.column("statistic")) == figure.statistic)
        figure.table = "Table 7, quantities";
    }
  }
  add_figures(figures, "The text", report.table("text_values"));
  std::erase_if(figures, [](const PublishedFigure& figure) {
    const bool is_target = figure.statistic == "sd_px_over_sd_x" || figure.statistic == "short_run_elasticity" ||
                           figure.statistic == "corr_tfp_tfpstar";
    return figure.case_name == "set_b" || figure.case_name == "set_c" || figure.statistic == "long_run_elasticity" ||
           (is_target && figure.case_name != "spillover");
  });
  return figures;
}

ReportTable fitted_values(const std::vector<Case>& cases) {
  ReportTable table{"fitted", "Our parameters; the appendix has no table of its own", {"case"}, 4};
  for (const Fitted& parameter : fitted) table.columns.emplace_back(parameter.name);
  for (const Case& one : cases) {
    std::vector<Cell> cells{one.name};
    for (const Fitted& parameter : fitted) cells.emplace_back(one.ours.statistic(parameter.name));
    table.add_row(cells);
  }
  return table;
}

}  // namespace

Report reproduce_paper() {
  std::map<std::string, double> text;
  const CsvTable values = published("text_values");
  for (int row = 0; row < values.rows(); ++row) {
    text.emplace(values.text(row, values.column("quantity")), values.number(row, values.column("value")));
  }
  const std::vector<Case> cases = solve_cases(text);
  Report report{"Drozd and Nosal (2011), Understanding International Prices: Customers as Capital, technical appendix"};
  for (const Case& one : cases) report.residual = std::max(report.residual, one.ours.residual);
  add_statistics(report, cases);
  report.tables.insert(report.tables.end(),
                       {investment_correlation(cases), compare_text(cases, text), fitted_values(cases)});
  report.notes = {
      "This is a reconstruction, not a replication. long_run_elasticity is an input. sd_px_over_sd_x and "
      "short_run_elasticity are targets, and so is corr_tfp_tfpstar except in set C; under the spillover nothing is "
      "refitted. The counts leave out inputs and targets, and sets B and C.",
      "The appendix does not say how it measures the share of price gaps due to phi, and its tariff figures are "
      "approximate.",
      unverified_note};
  add_scorecard(report, score(report));
  return report;
}

}  // namespace dyntrade::cycles::customer_capital
