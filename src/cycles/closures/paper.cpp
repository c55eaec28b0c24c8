#include "cycles/closures/paper.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "base/format.hpp"
#include "cycles/closures/analysis.hpp"
#include "cycles/closures/branches.hpp"
#include "cycles/report/comparison.hpp"
#include "files/builtin.hpp"
#include "files/csv_reader.hpp"

namespace dyntrade::cycles::closures {
namespace {

/// The paper's thresholds come from a grid in ε, which leaves gaps of about this size.
constexpr double grid_tolerance = 1.1e-4;
/// Half of the last printed digit.
constexpr double four_digits = 5e-5;
constexpr double three_digits = 5e-4;

CsvTable published(const std::string& name) {
  return CsvTable::read(builtin_folder() / "published" / ("bodenstein2011_" + name + ".csv"));
}

/// The economy that a row's columns `model` and `preferences` name.
struct Case {
  Case(const CsvTable& table, int row) {
    const std::string_view model = table.text(row, table.column("model"));
    const std::string_view preferences = table.text(row, table.column("preferences"));
    version = static_cast<Version>(std::ranges::find(version_names, model) - version_names.begin());
    economy = published_economy(version, preferences == "AS" ? Preferences::separable : Preferences::cobb_douglas);
    name = fmt::format("{}, {}", model, preferences);
  }

  Version version;
  Economy economy;
  std::string name;
};

/// Model IV gets a second row, with the inferred weight.
void compare_threshold(ReportTable& table, Case given, const std::string& statistic, double value, double tolerance) {
  const Closure closure = statistic == "threshold_olg" ? Closure::overlapping_generations : Closure::autarky;
  const auto add = [&](const std::string& name) {
    const Thresholds found = find_thresholds(given.economy, closure);
    const auto ours = statistic == "five_steady_states_lower" ? found.pitchfork : found.multiplicity;
    add_comparison(table, name, statistic, value, ours.value_or(std::nan("")), tolerance);
  };
  add(given.name);
  if (given.version != Version::four) return;
  given.economy.alpha_i = inferred_alpha_i;
  add(fmt::format("{}, alpha_i = {} (inferred)", given.name, inferred_alpha_i));
}

ReportTable figure_1() {
  ReportTable table = comparison_table("figure1", "Figure 1: steady states of the endowment example", 5);
  const CsvTable roots = published("figure1_roots");
  std::map<double, std::vector<double>> by_elasticity;
  for (int row = 0; row < roots.rows(); ++row) {
    by_elasticity[roots.number(row, roots.column("eps"))].push_back(roots.number(row, roots.column("q_over_1_plus_q")));
  }
  Economy economy = published_economy(Version::endowment, Preferences::cobb_douglas);
  for (const auto& [elasticity, shares] : by_elasticity) {
    economy.elasticity = elasticity;
    const std::vector<SteadyState> ours = find_steady_states(economy).interior;
    const std::string name = fmt::format("elasticity {}", elasticity);
    add_comparison(table, name, "steady_states", std::ssize(shares), std::ssize(ours), 0);
    for (std::size_t k = 0; k < std::min(shares.size(), ours.size()); ++k) {
      add_comparison(table, name, fmt::format("q_share_{}", k + 1), shares[k], 1 / (1 + 1 / ours[k].q()), three_digits);
    }
  }
  return table;
}

ReportTable table_2() {
  ReportTable table = comparison_table("table2", "Table 2: the largest elasticity with several steady states", 5);
  const CsvTable values = published("table2_thresholds");
  for (int row = 0; row < values.rows(); ++row) {
    compare_threshold(table, {values, row}, "threshold", values.number(row, values.column("threshold")),
                      grid_tolerance);
  }
  return table;
}

ReportTable text_values() {
  ReportTable table = comparison_table("text_values", "Figures in the text", 5);
  const CsvTable values = published("text_values");
  std::map<std::string, double> published_threshold;
  for (int row = 0; row < values.rows(); ++row) {
    const Case given(values, row);
    const std::string statistic(values.text(row, values.column("quantity")));
    const double value = values.number(row, values.column("value"));
    if (statistic == "trade_elasticity_at_threshold") {
      const double distribution =
          given.economy.eta * StationaryCountry(given.economy, 0, 1, given.economy.beta).consuming(1).qN;
      add_comparison(table, given.name, "trade_elasticity_at_published_threshold", value,
                     published_threshold.at(given.name) / (1 + distribution), four_digits);
    } else {
      if (statistic == "five_steady_states_upper") published_threshold[given.name] = value;
      compare_threshold(table, given, statistic, value, given.version == Version::four ? grid_tolerance : four_digits);
    }
  }
  return table;
}

/// Economies on both sides of their thresholds, for one of the paper's figures.
struct StabilityStudy {
  std::string name;
  std::vector<Economy> economies;
  /// By the published name.
  std::map<std::string, Closure> closures;
};

std::vector<StabilityStudy> stability_studies() {
  std::vector<StabilityStudy> studies{{"II, CD"}, {"IV, CD and AS (inferred alpha_i)"}};
  studies[1].closures = {{"portfolio_cost", Closure::portfolio_cost}, {"uzawa", Closure::uzawa}};
  studies[0].closures = {{"plain_bond", Closure::bond},
                         {"portfolio_cost", Closure::portfolio_cost},
                         {"debt_elastic_rate", Closure::debt_elastic},
                         {"overlapping_generations", Closure::overlapping_generations},
                         {"uzawa", Closure::uzawa},
                         {"uzawa_internalised", Closure::uzawa_internalised},
                         {"complete_markets", Closure::complete_markets}};
  for (const double elasticity : {0.40, 0.42, 0.45}) {
    studies[0].economies.push_back(published_economy(Version::two, Preferences::cobb_douglas));
    studies[0].economies.back().elasticity = elasticity;
  }
  for (const Preferences preferences : {Preferences::cobb_douglas, Preferences::separable}) {
    for (const double elasticity : {0.90, 0.96, 1.05}) {
      Economy& economy = studies[1].economies.emplace_back(published_economy(Version::four, preferences));
      economy.elasticity = elasticity;
      economy.alpha_i = inferred_alpha_i;
    }
  }
  return studies;
}

/// Across the range of elasticities that Figure 8 draws.
StabilityStudy study_with_rigidities() {
  StabilityStudy study{
      "IV, AS, rigidities (assumed)", {}, {{"portfolio_cost", Closure::portfolio_cost}, {"uzawa", Closure::uzawa}}};
  for (const double elasticity : {0.94, 0.96, 0.98, 1.0, 1.02}) {
    Economy& economy = study.economies.emplace_back(published_economy(Version::four, Preferences::separable));
    economy.elasticity = elasticity;
    economy.alpha_i = inferred_alpha_i;
    economy.rigidities.emplace();
  }
  return study;
}

void compare_stability(ReportTable& table, Scorecard& figures, const StabilityStudy& study, const CsvTable& pattern,
                       int row) {
  const std::string name(pattern.text(row, pattern.column("closure")));
  if (!study.closures.contains(name)) return;
  const Closure closure = study.closures.at(name);
  std::map<std::string, std::multiset<std::string>> verdicts;
  for (const Economy& economy : study.economies) {
    for (const SteadyState& steady : find_steady_states(economy, closure).interior) {
      verdicts[steady.slope > 0 ? "up" : "down"].insert(stability(economy, closure, steady).verdict);
    }
  }
  for (const auto& [slope, found] : verdicts) {
    std::string expected(pattern.text(row, pattern.column("excess_demand_slopes_" + slope))), ours;
    std::ranges::replace(expected, '_', ' ');
    for (const std::string& verdict : std::set(found.begin(), found.end()))
      ours += (ours.empty() ? "" : ", ") + verdict;
    table.add_row({study.name, std::string(name_of(closure)), slope, expected, ours,
                   ours == expected ? "match" : "MISS", static_cast<double>(found.size())});
    figures.push_back({"Stability, Figures 4 to 8", fmt::format("{}, {}", study.name, name_of(closure)),
                       fmt::format("steady states sloping {} that are {}", slope, expected),
                       static_cast<double>(found.size()), static_cast<double>(found.count(expected))});
  }
}

ReportTable stability_pattern(const char* name, const char* title, const std::vector<StabilityStudy>& studies,
                              Scorecard& figures) {
  ReportTable table{name, title, {"case", "closure", "slope", "published", "ours", "verdict", "steady_states"}};
  const CsvTable pattern = published("stability");
  for (const StabilityStudy& study : studies) {
    for (int row = 0; row < pattern.rows(); ++row) compare_stability(table, figures, study, pattern, row);
  }
  return table;
}

/// A row with the inferred weight is no figure of its own. Where it is met, it explains the row before it.
void score_thresholds(Scorecard& figures, const Report& report) {
  Scorecard rows;
  for (const char* table : {"table2", "text_values"}) add_figures(rows, "Table 2 and the text", report.table(table));
  for (const PublishedFigure& row : rows) {
    if (!row.case_name.ends_with("(inferred)")) {
      figures.push_back(row);
    } else if (row.verdict() == "met") {
      figures.back().reason =
          "Model IV misses with alpha_i = 1 as printed, and meets the figure with 0.9999. That weight is our "
          "inference, "
          "chosen afterwards because it fits; it is not a published value.";
    }
  }
}

}  // namespace

Report reproduce_paper() {
  Report report{"Bodenstein (2011), Closing Large Open Economy Models"};
  report.tables = {figure_1(), table_2(), text_values()};
  add_branches(report);
  Scorecard figures;
  score_thresholds(figures, report);
  add_figures(figures, "Figure 1", report.table("figure1"));
  add_figures(figures, "Figures 2 and 3", report.table("branches"));
  report.tables.push_back(stability_pattern("stability", "Figures 4 to 7: stability by the slope of excess demand",
                                            stability_studies(), figures));
  report.tables.push_back(stability_pattern("figure8", "Figure 8: the same with real and nominal rigidities",
                                            {study_with_rigidities()}, figures));
  report.notes = {
      "CD and AS are Cobb-Douglas and separable preferences. Parameters are the paper's Table 1, with the elasticity "
      "in investment moving with that in consumption, and omega_n = 0.56 assumed in model III.",
      "The rows marked (inferred), and model IV in Figures 2 to 8, use alpha_i = 0.9999 in place of the printed 1.",
      "Stability is taken at elasticities 0.40, 0.42 and 0.45 in model II, and 0.90, 0.96 and 1.05 in model IV, with "
      "an assumed portfolio cost and debt elasticity of 1e-4 and population growth of 0.0025.",
      "Figure 8 is taken at elasticities from 0.94 to 1.02. The paper gives its interest-rate rule, but no other "
      "parameter of the rigidities; ours are customary values, and assumed."};
  add_scorecard(report, figures);
  return report;
}

}  // namespace dyntrade::cycles::closures
