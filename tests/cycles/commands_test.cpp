#include <cmath>
#include <filesystem>

#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "cycles/report/cycles_model.hpp"
#include "cycles/report/report_file.hpp"
#include "files/csv_reader.hpp"
#include "support/cycles_models.hpp"
#include "support/process.hpp"

using namespace dyntrade;
using namespace dyntrade::cycles;
using Catch::Contains;
using Catch::WithinAbs;

namespace {

std::string example(const std::string& name) { return test::source_folder() / "inputs/cycles" / (name + ".toml"); }

Report run_model(const std::string& model, const std::vector<std::string>& assignments,
                 Detail detail = Detail::everything) {
  Settings settings;
  settings.set("model.name", model);
  for (const std::string& assignment : assignments) settings.assign(assignment);
  return prepare(settings).run(detail);
}

/// What the program stored, once it has exited with `exit_code`.
Report stored_by(std::vector<std::string> arguments, int exit_code = 0, int ranks = 1) {
  const test::Scratch scratch;
  arguments.insert(arguments.end(), {"--out", scratch / "out"});
  const test::Finished finished = test::run_dyntrade(arguments, ranks);
  INFO(finished.err);
  REQUIRE(finished.exit_code == exit_code);
  const Report report = read_report(scratch / "out/results.h5").report;
  CHECK(finished.out == report_text(report));
  for (const ReportTable& table : report.tables)
    CHECK(std::filesystem::exists(scratch / ("out/" + table.name + ".csv")));
  return report;
}

bool has_table(const Report& report, const std::string& name) {
  return std::ranges::count(report.tables, name, &ReportTable::name) > 0;
}

/// "case: statistic" for each row of a comparison that is no match.
std::vector<std::string> misses(const ReportTable& table) {
  std::vector<std::string> found;
  for (const auto& cells : table.rows) {
    if (std::ranges::count(cells, Cell("match")) > 0) continue;
    found.push_back(std::get<std::string>(cells[0]) + ": " + std::get<std::string>(cells[1]));
  }
  return found;
}

}  // namespace

TEST_CASE("every example runs and shows what it says", "[commands]") {
  const auto [name, statistic, value] = GENERATE(
      table<std::string, std::string, double>({{"closures", "threshold", 0.42469},
                                               {"closures-endowment", "steady_states", 3},
                                               {"closures-five-steady-states", "steady_states", 5},
                                               {"closures-rigidities", "steady_states", 5},
                                               {"closures-uzawa", "impact_q", -3.2742},
                                               {"customer-capital", "tariff_half_way_quarter", 18},
                                               {"customer-capital-static", "short_run_elasticity", 0.70},
                                               {"customer-capital-frictionless", "sd_p_over_sd_x", 1 / 0.76}}));
  CAPTURE(name);
  const Report report = stored_by({"cycles", example(name)}, 0, name == "closures" ? 2 : 1);
  CHECK_THAT(report.statistic(statistic), WithinAbs(value, 5e-5));
  CHECK(report.residual < 1e-10);
  CHECK(report.warnings.empty());
  if (name.starts_with("customer")) CHECK_THAT(report_text(report), Contains("Note: Unverified"));
}

TEST_CASE("the example sweeps", "[commands]") {
  const auto swept = [](const std::string& name, const std::string& statistic) {
    const test::Scratch scratch;
    const test::Finished finished = test::run_dyntrade({"sweep", example(name), "--out", scratch / "out"});
    INFO(finished.err);
    REQUIRE(finished.exit_code == 0);
    const CsvTable table = CsvTable::read(scratch / "out/statistics.csv");
    std::vector<double> values;
    for (int row = 0; row < table.rows(); ++row) {
      if (table.text(row, table.column("statistic")) != statistic) continue;
      values.push_back(table.number(row, table.column("value")));
    }
    return values;
  };
  const std::vector<double> roots = swept("closures-sweep", "root_portfolio_cost");
  REQUIRE(roots.size() == 6);
  for (int row = 0; row < 6; ++row) CHECK((roots[row] > 1) == (0.40 + 0.01 * row < 0.4247));
  const std::vector<double> elasticities = swept("customer-capital-sweep", "short_run_elasticity");
  REQUIRE(elasticities.size() == 4);
  CHECK(std::ranges::is_sorted(elasticities, std::greater()));
  CHECK_THAT(elasticities[2], WithinAbs(0.70, 0.03));
}

TEST_CASE("a sweep's shortcut changes no statistic", "[commands]") {
  const auto [model, assignment] = GENERATE(table<std::string, std::string>(
      {{"closures", "model.closure=olg"}, {"customer-capital", "model.parameter_set=C"}}));
  const Report full = run_model(model, {assignment}), quick = run_model(model, {assignment}, Detail::statistics);
  for (const Statistic& statistic : full.statistics) CHECK(quick.statistic(statistic.name) == statistic.value);
}

TEST_CASE("no solution is reported as such, with no responses", "[commands]") {
  const Report unbounded = stored_by({"cycles", example("closures"), "--set", "model.closure=portfolio-cost"}, 3);
  CHECK_THAT(unbounded.failure, Contains("no bounded solution"));
  CHECK(std::isnan(unbounded.statistic("impact_q")));
  CHECK(std::isnan(unbounded.table("impact").number("portfolio-cost", "q")));
  CHECK(has_table(unbounded, "stability"));
  for (const char* name : {"responses", "closure_responses", "moments"}) CHECK_FALSE(has_table(unbounded, name));

  CHECK_THAT(
      run_model("closures", {"model.elasticity=0.4", "model.closure=portfolio-cost", "model.portfolio_cost=0.01"})
          .failure,
      Contains("many bounded solutions"));
  CHECK_THAT(run_model("closures", {"model.steady_state=2"}).failure, Contains("this economy has 1"));
  CHECK_THAT(run_model("closures", {"model.sigma=0.5", "model.closure=uzawa-internalised"}).failure,
             Contains("no steady state"));
  CHECK_THROWS_AS(run_model("customer-capital", {"model.marketing_share=0.2"}), NoSolution);
  CHECK_THROWS_WITH(run_model("customer-capital", {"shocks.spillover=0.5"}), Contains("no bounded solution"));
}

TEST_CASE("corners and roots too near 1 are pointed out", "[commands]") {
  const Report cornered = run_model("closures", {"model.version=IV"});
  CHECK(cornered.statistic("corners") == 2);
  CHECK_THAT(report_text(cornered), Contains("Good 2 is still in excess supply"));
  CHECK_THAT(report_text(run_model("closures", {"model.version=I", "model.elasticity=0.1"})),
             Contains("Under debt-elastic, steady state 1 has a root too near 1"));
}

TEST_CASE("keys that cannot go together are refused", "[commands]") {
  using Assignments = std::vector<std::string>;
  const auto [model, assignments, key] = GENERATE(table<std::string, Assignments, std::string>(
      {{"closures", Assignments{"model.closure=olg", "model.preferences=separable"}, "model.closure"},
       {"closures", Assignments{"model.closure=olg", "model.population_growth=0.02"}, "model.closure"},
       {"closures", Assignments{"model.version=endowment", "model.preferences=separable"}, "model.preferences"},
       {"closures", Assignments{"model.rigidities=true"}, "model.rigidities"},
       {"closures", Assignments{"model.eta=1"}, "model.eta"},
       {"closures", Assignments{"model.version=IV", "model.alpha_n=1"}, "model.alpha_n"},
       {"closures", Assignments{"model.version=I", "model.alpha_n=0.5"}, "model.alpha_n"},
       {"customer-capital", Assignments{"model.gamma=1"}, "model.gamma"},
       {"customer-capital", Assignments{"model.variant=frictionless", "model.common_costs=true"},
        "model.common_costs"}}));
  CHECK_THROWS_AS(run_model(model, assignments), InputError);
  CHECK_THROWS_WITH(run_model(model, assignments), Contains("--set: " + key));
}

TEST_CASE("a key without effect gets a warning", "[commands]") {
  CHECK_THAT(run_model("closures", {"model.chi=-2"}).warnings.at(0), Contains("model.chi has no effect"));
  CHECK_THAT(run_model("closures", {"rigidities.habit=0.5"}).warnings.at(0), Contains("until model.rigidities"));
  CHECK_THAT(run_model("customer-capital", {"model.variant=frictionless", "model.phi=3"}).warnings.at(0),
             Contains("model.phi has no effect"));
}

TEST_CASE("the manual lists every key", "[commands]") {
  for (const CyclesModel& model : models()) {
    if (model.name != "closures" && model.name != "customer-capital") continue;
    const std::string page = test::read_text(test::source_folder() / "docs" / (model.name + ".md"));
    for (const Key& key : model.keys) {
      const std::string table = key.name.substr(0, key.name.find('.'));
      if (table == "model" || table == "shocks" || table == "targets" || table == "tariff" || table == "rigidities") {
        CHECK_THAT(page, Contains("`" + key.name + "`"));
      }
    }
  }
}

TEST_CASE("Bodenstein's figures match, except model IV's", "[commands]") {
  const Report report = stored_by({"reproduce", "--paper", "bodenstein2011"});
  CHECK(report.table("figure1").rows.size() == 6);
  CHECK(misses(report.table("figure1")).empty());
  CHECK(report.table("stability").rows.size() == 18);
  CHECK(misses(report.table("stability")).empty());
  CHECK(report.table("figure8").rows.size() == 4);
  CHECK(misses(report.table("figure8")).empty());
  CHECK(misses(report.table("branches")).empty());
  CHECK(report.table("verdicts").number("All", "explained") == 5);
  CHECK(report.table("verdicts").number("All", "missed") == 1);
  // Figure 2 branches where Table 2 says, to the width of its grid.
  std::map<std::pair<Cell, Cell>, double> last_branch;
  for (const auto& row : report.table("figure2").rows) {
    if (row[3] != Cell(0.5)) last_branch[{row[0], row[1]}] = std::get<double>(row[2]);
  }
  CHECK(last_branch.at({"CD", "II"}) == 0.42);
  CHECK(last_branch.at({"CD", "IV"}) == 0.97);
  CHECK(last_branch.at({"AS", "V"}) == 0.52);
  CHECK(report.table("table2").rows.size() == 12);
  CHECK(misses(report.table("table2")) == std::vector<std::string>{"IV, CD: threshold", "IV, AS: threshold"});
  CHECK(report.table("text_values").rows.size() == 12);
  CHECK(misses(report.table("text_values")) ==
        std::vector<std::string>{"IV, CD: five_steady_states_lower",
                                 "IV, CD, alpha_i = 0.9999 (inferred): five_steady_states_lower",
                                 "IV, CD: five_steady_states_upper", "IV, AS: five_steady_states_lower",
                                 "IV, AS: five_steady_states_upper"});
}

TEST_CASE("Drozd and Nosal's tables, against the paper and an independent implementation", "[commands]") {
  const Report report = stored_by({"reproduce", "--paper", "drozd-nosal2011"});
  std::vector<std::string> missed = misses(report.table("comparison"));
  CHECK(missed == misses(report.table("misses")));
  std::erase_if(missed, [](const std::string& miss) { return !miss.starts_with("set_a"); });
  CHECK(missed == std::vector<std::string>{"set_a: corr_gdp_i"});
  CHECK_THAT(report.table("text_values").number("set_a", "ours"), WithinAbs(0.84, 0.005));

  const ReportTable& investment = report.table("investment_correlation");
  CHECK_THAT(investment.number("set_a", "ours_next"), WithinAbs(0.80, 0.005));
  CHECK_THAT(investment.number("set_b", "ours_next"), WithinAbs(0.85, 0.005));
  // The identity returns our own correlation, up to the terms of trade in net exports, but not the published one.
  CHECK_THAT(investment.numbers("implied_by_ours"), Catch::Matchers::Approx(investment.numbers("ours")).margin(0.015));
  CHECK(investment.number("set_a", "implied_by_published") > 0.98);
  CHECK(report.tables.front().number("All", "explained") == 5);

  const CsvTable reference =
      CsvTable::read(test::source_folder() / "tests/cycles/customer_capital/customer_capital_reference.csv");
  REQUIRE(reference.rows() == 26);
  for (int row = 0; row < reference.rows(); ++row) {
    for (int column = 1; column < reference.columns(); ++column) {
      const std::string statistic(reference.text(row, 0)), name = reference.header()[column];
      CAPTURE(statistic, name);
      // It used rounded parameters, and printed three decimals for set A and two for the rest.
      const double tolerance = name == "set_a" ? 1e-3 : 5.5e-3;
      const ReportTable& ours = report.table(name.starts_with("set") ? "benchmark" : "variants");
      CHECK_THAT(ours.number(statistic, name), WithinAbs(reference.number(row, column), tolerance));
    }
  }
}
