#include "cycles/customer_capital/paper.hpp"

#include <map>

#include "cycles/customer_capital/analysis.hpp"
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
};

/// The benchmark under sets A, B and C, then the other columns as set A.
std::vector<Case> solve_cases(const std::map<std::string, double>& text) {
  std::vector<Case> cases;
  const auto add = [&](const char* name, const char* column, const CalibrationRequest& calibration) {
    cases.push_back({name, column, analyse({.calibration = calibration})});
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
  report.tables.insert(report.tables.end(), {compare_text(cases, text), fitted_values(cases)});
  report.notes = {
      "This is a reconstruction, not a replication. long_run_elasticity is an input. sd_px_over_sd_x and "
      "short_run_elasticity are targets, and so is corr_tfp_tfpstar except in set C; under the spillover nothing is "
      "refitted.",
      "The appendix does not say how it measures the share of price gaps due to phi, and its tariff figures are "
      "approximate.",
      unverified_note};
  return report;
}

}  // namespace dyntrade::cycles::customer_capital
