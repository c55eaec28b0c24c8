#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <numeric>

#include <catch2/catch.hpp>

#include "data/data_folder.hpp"
#include "files/csv_reader.hpp"
#include "support/process.hpp"

namespace dyntrade {
namespace {

using Catch::Contains;
namespace fs = std::filesystem;

struct Run {
  explicit Run(const std::vector<std::string>& options = {}, int ranks = 1) {
    std::vector<std::string> arguments{"reproduce", "--out", folder.path()};
    arguments.insert(arguments.end(), options.begin(), options.end());
    finished = test::run_dyntrade(arguments, ranks);
    INFO(finished.err);
    REQUIRE(finished.exit_code == 0);
  }
  CsvTable table(const std::string& file) const { return CsvTable::read(folder / file, {}, {.decimal_mark = '.'}); }

  test::Scratch folder;
  test::Finished finished;
};

const Run& plain_run() {
  static const Run run;
  return run;
}

CsvTable table_f1() { return CsvTable::read(test::source_folder() / "inputs/published/rss2017_tableF1_gains.csv"); }

/// In the row that starts with `key`.
double cell(const CsvTable& table, const std::string& key, const std::string& column) {
  int row = 0;
  while (row < table.rows() && table.text(row, 0) != key) ++row;
  REQUIRE(row < table.rows());
  return table.number(row, table.column(column));
}

struct Gap {
  double mean = 0, largest = 0;
};

Gap gap(const CsvTable& first, const CsvTable& second, const std::string& column) {
  Gap result;
  for (int row = 0; row < first.rows(); ++row) {
    const double error = std::abs(first.number(row, first.column(column)) - second.number(row, second.column(column)));
    result.mean += error / first.rows();
    result.largest = std::max(result.largest, error);
  }
  return result;
}

TEST_CASE("The fitted economy reproduces the seven columns of Table F.1 that it never saw", "[reproduce]") {
  const CsvTable published = table_f1();
  const CsvTable fitted = plain_run().table("table_f1_fitted.csv");
  REQUIRE(fitted.header() == published.header());
  REQUIRE(fitted.rows() == 93);
  double mean = 0;
  for (int k = 2; k < published.columns(); ++k) {
    const std::string& column = published.header()[k];
    CAPTURE(column);
    const Gap errors = gap(fitted, published, column);
    if (column == "fixed_rate_steady") {
      CHECK(errors.largest < 0.05);
    } else {
      mean += errors.mean / 7;
      CHECK(errors.largest < (column.starts_with("fixed_price") ? 2.2 : 0.6));
      if (!column.starts_with("fixed_price") && column != "imbalances_dynamic") CHECK(errors.mean < 0.15);
    }
  }
  CHECK(mean < 0.15);
}

TEST_CASE("The apparent sum is the one described, and gives the paper's model 5", "[reproduce]") {
  const CsvTable cells = plain_run().table("table_f1_comparison.csv");
  std::map<std::string, std::map<std::string, double>> ours;
  double error = 0;
  for (int row = cells.rows() / 2; row < cells.rows(); ++row) {
    const std::string column(cells.text(row, cells.column("column")));
    ours[std::string(cells.text(row, cells.column("iso")))][column] = cells.number(row, cells.column("ours"));
    if (column == "imbalances_apparent") error += std::abs(cells.number(row, cells.column("difference"))) / 93;
  }
  CHECK(error < 0.05);
  for (auto& [iso, gains] : ours) {
    CAPTURE(iso);
    CHECK(gains["imbalances_apparent"] > gains["adjustment_dynamic"] - 0.02);
    // The two sums differ only after year 85, where the true one lies between that year and the long run.
    const auto utility = [&row = gains](const char* column) { return std::pow(1 + row[column] / 100, 1 - 1 / 0.67); };
    const double tail = utility("fixed_rate_steady") +
                        (utility("imbalances_dynamic") - utility("imbalances_apparent")) / std::pow(0.96, 85);
    CHECK(tail < utility("imbalances_period85"));
    CHECK(tail > utility("imbalances_steady"));
  }
}

TEST_CASE("The scorecard leaves out the targets, and explains only what a second reading meets", "[reproduce]") {
  const CsvTable figures = plain_run().table("scorecard.csv");
  REQUIRE(figures.rows() == 7 * 93 + 32);
  std::map<std::string, int> counts;
  for (int row = 0; row < figures.rows(); ++row) {
    const auto text = [&](const char* column) { return std::string(figures.text(row, figures.column(column))); };
    const auto number = [&](const char* column) { return figures.number(row, figures.column(column)); };
    CHECK((text("statistic") != "fixed_rate_steady" && text("statistic") != "Before the cut (%)"));
    CHECK((text("verdict") == "met") == (std::abs(number("ours") - number("published")) <= number("tolerance")));
    CHECK((text("verdict") == "explained") == !text("reason").empty());
    if (text("table").starts_with("Table F.1") && !text("reason").empty())
      CHECK(text("statistic") == "imbalances_dynamic");
    ++counts[text("verdict")];
  }
  CHECK(counts.size() == 3);
  CHECK_THAT(plain_run().finished.out.substr(0, 800), Contains(std::to_string(counts["missed"])));

  const CsvTable published = table_f1(), facts = plain_run().table("facts.csv");
  std::vector<double> ratios;
  for (int row = 0; row < published.rows(); ++row) {
    ratios.push_back(100 * published.number(row, published.column("baseline_dynamic")) /
                     published.number(row, published.column("fixed_rate_steady")));
  }
  const auto recorded = [&](const std::string& which) {
    return Approx(cell(facts, "dynamic_over_steady_" + which + "_table", "published")).margin(0.05);
  };
  CHECK(std::ranges::min(ratios) == recorded("lowest"));
  CHECK(std::ranges::max(ratios) == recorded("highest"));
  CHECK(std::reduce(ratios.begin(), ratios.end()) / 93 == recorded("mean"));
}

// The expected values are those of an independent implementation in NumPy.
TEST_CASE("The rebuilt economy misses Table F.1 by as much as it does elsewhere", "[reproduce]") {
  const CsvTable rebuilt = plain_run().table("table_f1.csv");
  REQUIRE(rebuilt.header() == table_f1().header());
  for (const auto& [iso, gain] : {std::pair{"USA", 10.4}, {"GRC", 24.3}, {"BLZ", 53.0}}) {
    CHECK(cell(rebuilt, iso, "baseline_dynamic") == Approx(gain).margin(0.05));
  }
  for (const auto& [model, error] : {std::pair{"fixed_price", 2.8},
                                     {"fixed_rate", 5.6},
                                     {"baseline", 5.6},
                                     {"adjustment", 4.2},
                                     {"imbalances", 4.3}}) {
    CHECK(gap(rebuilt, table_f1(), std::string(model) + "_dynamic").mean == Approx(error).margin(0.05));
  }

  const CsvTable cells = plain_run().table("table_f1_comparison.csv");
  REQUIRE(cells.rows() == 2 * 93 * 10);
  double long_run_less_year85 = 0;
  for (int row = 0; row < cells.rows() / 2; ++row) {
    const std::string_view column = cells.text(row, cells.column("column"));
    const double sign = column == "imbalances_steady" ? 1 : column == "imbalances_period85" ? -1 : 0;
    long_run_less_year85 += sign * cells.number(row, cells.column("ours")) / 93;
  }
  CHECK(long_run_less_year85 == Approx(2.1).margin(0.05));
}

TEST_CASE("Table 2 and the figures in the text", "[reproduce]") {
  const CsvTable facts = plain_run().table("facts.csv");
  for (int row = 0; row < facts.rows(); ++row) {
    CAPTURE(facts.text(row, 0));
    const auto value = [&](const char* column) { return facts.number(row, facts.column(column)); };
    CHECK(value("rebuilt_difference") == Approx(value("rebuilt") - value("published")));
    if (facts.text(row, facts.column("section")).starts_with("Table 2"))
      CHECK(std::abs(value("fitted_difference")) < 0.25);
    if (facts.text(row, 0).starts_with("fit_")) CHECK(std::abs(value("rebuilt_difference")) < 0.03);
  }
  // In closed form: α(1 − ν_x)/(1 − α) against 1 − ν_c.
  CHECK(cell(facts, "through_capital", "rebuilt") == Approx(100 * 0.33 / (0.33 + 0.09)).epsilon(1e-7));
  CHECK(cell(facts, "trade_before", "rebuilt") == Approx(34).margin(0.5));
  CHECK(cell(facts, "trade_after", "rebuilt") == Approx(88).margin(0.5));
  CHECK(cell(facts, "usa_last_surplus", "fitted") == Approx(14).margin(1));
  CHECK(cell(facts, "usa_deficit_long_run", "fitted") == Approx(1.7).margin(0.05));
  CHECK(cell(facts, "trade_before", "fitted") == Approx(50).margin(1e-4));
  CHECK(cell(facts, "trade_after", "fitted") == Approx(99.1).margin(0.05));
  CHECK(cell(facts, "return_bond_normalised", "fitted") == Approx(100 / 0.96 - 100));
  CHECK(cell(facts, "dynamic_over_static", "fitted") == Approx(3).margin(0.5));

  const test::Scratch scratch;
  const std::string cut = std::to_string(cell(facts, "cut_for_trade_target", "fitted") / 100);
  test::run_dyntrade({"solve", "--data", "paper2017b", "--set", "model.preset=baseline", "--set",
                      "shock.global.cut=" + cut, "--out", scratch.path()});
  const std::string summary = test::read_text(scratch / "summary.json");
  const std::size_t colon = summary.find(':', summary.find("trade_to_gdp_after"));
  CHECK(std::stod(summary.substr(colon + 1)) == Approx(100).margin(1e-3));
}

TEST_CASE("The output says what was fitted, recorded and skipped, and ranks change nothing", "[reproduce]") {
  const test::Finished& alone = plain_run().finished;
  CHECK_THAT(alone.out, Contains("nothing fitted") && Contains("fitted to the column fixed_rate_steady") &&
                            Contains("recorded when the built-in data were made") && Contains("Figure 1 is skipped"));
  CHECK_THAT(alone.err, !Contains("warning"));
  CHECK(test::run_dyntrade({"verify", plain_run().folder / "fitted/imbalances.h5"}).exit_code == 0);

  const Run parallel({}, 3);
  CHECK(std::ranges::count(parallel.finished.out, '\n') == std::ranges::count(alone.out, '\n'));
  for (const std::string file : {"table_f1.csv", "table_f1_fitted.csv"}) {
    const CsvTable table = parallel.table(file);
    for (int k = 2; k < table.columns(); ++k)
      CHECK(gap(table, plain_run().table(file), table.header()[k]).largest < 1e-6);
  }
}

TEST_CASE("--data takes the paper's countries in any order, and nothing else", "[reproduce]") {
  // The benchmark's two files, with the countries in reverse, pass for observations that the model fits exactly.
  const fs::path benchmark = test::source_folder() / "inputs/world2011";
  const test::Scratch data;
  std::string rows = test::read_text(benchmark / "countries.csv");
  const std::size_t first = rows.find('\n') + 1;
  std::string reversed;
  for (std::size_t at = first; at < rows.size(); at = rows.find('\n', at) + 1) {
    reversed.insert(0, rows.substr(at, rows.find('\n', at) + 1 - at));
  }
  test::write_text(data / "countries.csv", rows.substr(0, first) + reversed);
  fs::copy(benchmark / "trade.csv", data.path());

  const Run run({"--data", data.path()});
  CHECK(gap(run.table("table_f1.csv"), plain_run().table("table_f1.csv"), "imbalances_period85").largest < 1e-6);
  CHECK(cell(run.table("facts.csv"), "fit_trade_shares", "rebuilt") == Approx(1).margin(1e-8));
  const CsvTable figure1 = run.table("figure1.csv");
  CHECK(cell(figure1, "GRC", "investment_rate_model") == Approx(cell(figure1, "GRC", "investment_rate_data")));
  CHECK_THAT(run.finished.out, !Contains("recorded") && !Contains("skipped"));
  CHECK(test::run_dyntrade({"reproduce", "--out", run.folder.path()}).exit_code == 0);
  CHECK(!fs::exists(run.folder / "figure1.csv"));

  WorldData renamed = read_data_folder(benchmark).world;
  renamed.iso[0] = "XXX";
  test::write_text(data / "countries.csv", countries_csv(renamed));
  test::write_text(data / "trade.csv", trade_csv(renamed));
  const auto refuses = [](const std::vector<std::string>& arguments, const std::string& words) {
    const test::Finished finished = test::run_dyntrade(arguments, 2);
    CHECK(finished.exit_code == 2);
    CHECK_THAT(finished.err, Contains(words));
  };
  refuses({"reproduce", "--data", data.path()}, "missing: ARM; not the paper's: XXX");
  refuses({"reproduce", "--data", "world2011"}, "not observations");
  refuses({"reproduce", "--paper", "rss"}, "rss2017");
}

TEST_CASE("The observations give the correlations that the benchmark recorded", "[observations]") {
  const auto observations = test::observations("world2011");
  if (!observations) return;
  const CsvTable computed = Run({"--data", *observations}).table("facts.csv");
  const CsvTable recorded = plain_run().table("facts.csv");
  for (int row = 0; computed.text(row, 0).starts_with("fit_"); ++row) {
    const std::string key(computed.text(row, 0));
    CHECK(cell(computed, key, "rebuilt") == Approx(cell(recorded, key, "rebuilt")).margin(1e-7));
  }
}

}  // namespace
}  // namespace dyntrade
