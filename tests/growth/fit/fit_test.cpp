#include <cmath>
#include <numeric>
#include <random>

#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "dynamics/solve/solve.hpp"
#include "files/csv_reader.hpp"
#include "growth/fit/gain_fit.hpp"
#include "growth/model/calibration.hpp"
#include "support/process.hpp"

namespace dyntrade {
namespace {

using Catch::Contains;
using Kind = GainMeasure::Kind;

constexpr int countries = 4;

Economy random_economy(std::mt19937& random, const Parameters& parameters) {
  std::uniform_real_distribution<double> near_one(0.7, 1.4);
  WorldData data{.iso = {"A", "B", "C", "D"}, .name = {"A", "B", "C", "D"}, .flows = Table(countries, countries)};
  for (int i = 0; i < countries; ++i) {
    for (auto* column : {&data.population, &data.gdp_ppp, &data.price_consumption, &data.price_investment}) {
      column->push_back(near_one(random));
    }
    data.price_intermediates.push_back(1);
    for (int j = 0; j < countries; ++j) data.flows(i, j) = near_one(random) * (i == j ? 20 : 1);
  }
  data.flows(0, 1) = 0;
  return calibrate(data, parameters);
}

/// The adjustment as docs/reproduction.md defines it.
Economy adjusted(Economy economy, double theta, const std::vector<double>& cost,
                 const std::vector<double>& productivity) {
  for (int i = 0; i < countries; ++i) {
    economy.fundamentals.technology[i] *= std::pow(std::exp(productivity[i]), theta);
    for (int j = 0; j < countries; ++j) {
      double& d = economy.iceberg(i, j);
      if (d != prohibitive_cost) d = 1 + (d - 1) * std::sqrt(std::exp(cost[i]) * std::exp(cost[j]));
    }
  }
  return economy;
}

double squares(const std::vector<double>& values) {
  return std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
}
double squares(const GainFit& fit) { return squares(fit.log_cost_scale) + squares(fit.log_productivity_change); }

GainTargets cut_under(const std::string& name, GainMeasure measure) {
  return {{.parameters = preset(name), .shocks = {{.size = 0.4}}, .solver = {.horizon = 40}}, measure};
}

std::vector<double> gains_of(const Economy& economy, const GainTargets& targets) {
  return measured_gains(solve(Communicator::self(), economy, targets.experiment), targets.measure);
}

TEST_CASE("The fit meets any kind of gain, with no more adjustment than the one planted", "[fit]") {
  const auto [name, measure] = GENERATE(table<std::string, GainMeasure>({{"fixed-rate", {Kind::steady_state}},
                                                                         {"imbalances", {Kind::steady_state}},
                                                                         {"baseline", {Kind::dynamic}},
                                                                         {"fixed-price", {Kind::fixed_capital}},
                                                                         {"imbalances", {Kind::one_year, 25}}}));
  const int seed = GENERATE(1, 2);
  CAPTURE(name, measure.kind, seed);
  std::mt19937 random(seed);
  GainTargets targets = cut_under(name, measure);
  const double theta = targets.experiment.parameters.theta;
  const Economy economy = random_economy(random, targets.experiment.parameters);
  std::vector<double> cost(countries), productivity(countries);
  std::normal_distribution<double> small(0, 0.15);
  for (int i = 0; i < countries; ++i) cost[i] = small(random), productivity[i] = small(random);
  targets.gains = gains_of(adjusted(economy, theta, cost, productivity), targets);

  const GainFit fit = fit_gains(Communicator::world(), economy, targets);
  const Economy rebuilt = adjusted(economy, theta, fit.log_cost_scale, fit.log_productivity_change);
  CHECK_THAT(gains_of(rebuilt, targets), Catch::Matchers::Approx(targets.gains).margin(1e-5).epsilon(0));
  CHECK(squares(fit) > 0);
  CHECK(squares(fit) < squares(cost) + squares(productivity));
  CHECK(fit.economy.iceberg(0, 1) == prohibitive_cost);
}

TEST_CASE("No nearby adjustment that meets the targets is smaller", "[fit]") {
  std::mt19937 random(3);
  GainTargets targets = cut_under("fixed-rate", {Kind::steady_state});
  const double theta = targets.experiment.parameters.theta;
  const Economy economy = random_economy(random, targets.experiment.parameters);
  targets.gains = gains_of(economy, targets);
  targets.gains[0] *= 1.8;
  targets.gains[2] *= 0.7;
  const GainFit fit = fit_gains(Communicator::world(), economy, targets);

  // A fit from a disturbed start lands on another point that meets the targets.
  std::normal_distribution<double> small(0, 0.02);
  for (int trial = 0; trial < 10; ++trial) {
    std::vector<double> cost = fit.log_cost_scale, productivity = fit.log_productivity_change;
    for (int i = 0; i < countries; ++i) cost[i] += small(random), productivity[i] += small(random);
    const GainFit back = fit_gains(Communicator::world(), adjusted(economy, theta, cost, productivity), targets);
    for (int i = 0; i < countries; ++i) {
      cost[i] += back.log_cost_scale[i];
      productivity[i] += back.log_productivity_change[i];
    }
    CHECK(squares(cost) + squares(productivity) > squares(fit));
  }
}

TEST_CASE("A weight on GDP trades a larger adjustment for smaller changes in size, and trade is met", "[fit]") {
  std::mt19937 random(GENERATE(5, 6));
  GainTargets targets = cut_under("fixed-rate", {Kind::steady_state});
  const Parameters& parameters = targets.experiment.parameters;
  const Economy economy = random_economy(random, parameters);
  const Paths before = solve_steady_state(Communicator::self(), economy, parameters);
  targets.gains = gains_of(economy, targets);
  targets.gains[0] *= 1.4;
  targets.options.initial_trade = 1.15 * before.trade_to_gdp(0);

  std::vector<double> adjustments, changes;
  const std::vector<double> weights{0, 1, 3};
  for (const double weight : weights) {
    targets.options.gdp_weight = weight;
    const GainFit fit = fit_gains(Communicator::world(), economy, targets);
    const Paths after = solve_steady_state(Communicator::self(), fit.economy, parameters);
    CHECK(after.trade_to_gdp(0) == Approx(*targets.options.initial_trade).epsilon(1e-7));
    CHECK_THAT(gains_of(fit.economy, targets), Catch::Matchers::Approx(targets.gains).margin(1e-5).epsilon(0));
    CHECK(fit.log_gdp_change[1] == Approx(std::log(after.gdp(0, 1) / before.gdp(0, 1))).margin(1e-8));
    adjustments.push_back(squares(fit));
    changes.push_back(squares(fit.log_gdp_change));
  }
  // Each fit is the best of the three under its own weight.
  for (std::size_t own = 0; own < weights.size(); ++own) {
    const auto cost = [&](std::size_t k) { return adjustments[k] + weights[own] * weights[own] * changes[k]; };
    for (std::size_t other = 0; other < weights.size(); ++other) CHECK((other == own || cost(own) < cost(other)));
  }
}

TEST_CASE("Targets already met move nothing, free countries cost less, and impossible ones fail", "[fit]") {
  std::mt19937 random(4);
  const Communicator ranks = Communicator::world();
  GainTargets targets = cut_under("baseline", {Kind::steady_state});
  const Economy economy = random_economy(random, targets.experiment.parameters);
  targets.gains = gains_of(economy, targets);
  CHECK(squares(fit_gains(ranks, economy, targets)) == 0);

  targets.gains[0] *= 1.3;
  const double all_held = squares(fit_gains(ranks, economy, targets));
  targets.gains = {targets.gains[0], NAN, NAN, NAN};
  const GainFit one_held = fit_gains(ranks, economy, targets);
  CHECK(one_held.gains_after[0] == Approx(targets.gains[0]).margin(1e-5));
  CHECK(squares(one_held) < all_held);

  // Cheaper trade cannot make every country poorer.
  targets.gains.assign(countries, -20);
  CHECK_THROWS_AS(fit_gains(ranks, economy, targets), NoSolution);
}

TEST_CASE("A column's name tells its preset and its gain", "[fit]") {
  CHECK(parse_gain_column("fixed_price_steady")->preset == "fixed-price");
  CHECK(parse_gain_column("imbalances_period85")->measure.year == 85);
  CHECK(parse_gain_column("steady_state_gain")->measure.kind == Kind::steady_state);
  CHECK(parse_gain_column("static_gain")->preset.empty());
  for (const char* name : {"", "baseline_", "period", "period0", "period8x", "half_life"})
    CHECK(!parse_gain_column(name));
}

TEST_CASE("calibrate --fit writes a data folder that gives a user's targets", "[calibrate]") {
  const test::Scratch scratch;
  test::write_text(scratch / "data/countries.csv",
                   "iso,name,population,gdp_ppp,price_consumption,price_investment,price_intermediates,gross_output\n"
                   "AA,A,10,100,1,1,1,90\nBB,B,20,60,0.8,1.1,1.1,50\nCC,C,5,40,1.1,0.9,0.9,40\n");
  test::write_text(scratch / "data/trade.csv",
                   "exporter,importer,value\nAA,BB,6\nBB,AA,6\nAA,CC,4\nCC,AA,4\nBB,CC,2\nCC,BB,2\n");
  const std::string file = scratch / "targets.csv";
  test::write_text(file, "ISO;mine;baseline_dynamic\ncc;14,5;1\nAA;9,25;1\nBB;;1\n");
  const auto calibrate = [&](std::vector<std::string> options) {
    options.insert(options.begin(), {"calibrate", "--data", scratch / "data", "--out", scratch / "fitted"});
    return test::run_dyntrade(options);
  };

  const test::Finished fitted =
      calibrate({"--fit", file, "--fit-column", "mine", "--fit-measure", "dynamic", "--set", "solver.tolerance=1e-4"});
  REQUIRE(fitted.exit_code == 0);
  CHECK_THAT(fitted.err, Contains("no target for BB"));
  const test::Finished solved = test::run_dyntrade({"solve", "--data", scratch / "fitted", "--out", scratch / "out"});
  CHECK_THAT(solved.err, Contains("fitted to target gains"));
  const CsvTable welfare = CsvTable::read(scratch / "out/welfare.csv");
  CHECK(welfare.number(0, welfare.column("dynamic_gain")) == Approx(9.25).margin(1e-5));
  CHECK(welfare.number(2, welfare.column("dynamic_gain")) == Approx(14.5).margin(1e-5));

  const auto refuses = [&](const std::vector<std::string>& options, const std::string& words) {
    const test::Finished finished = calibrate(options);
    CHECK(finished.exit_code == 2);
    CHECK_THAT(finished.err, Contains(words));
  };
  refuses({"--fit", file}, "--fit-column");
  refuses({"--fit-column", "mine"}, "need --fit");
  refuses({"--fit-trade", "50"}, "need --fit");
  refuses({"--fit", file, "--fit-column", "baseline_dynamic", "--fit-trade", "0.5"}, "from 1 to 400");
  refuses({"--fit", file, "--fit-column", "baseline_dynamic", "--fit-gdp-weight", "much"},
          "--fit-gdp-weight is 'much'");
  refuses({"--fit", file, "--fit-column", "mine"}, "--fit-measure");
  refuses({"--fit", file, "--fit-column", "static_gain"}, "static_gain");
  refuses({"--fit", file, "--fit-column", "mine", "--fit-measure", "period151"}, "solver.horizon");
  refuses({"--fit", file, "--fit-column", "baseline_dynamic", "--set", "model.preset=adjustment"}, "preset baseline");
  refuses({"--fit", "table_f1", "--fit-column", "baseline_dynamic"},
          "'ARM' is a valid country (Armenia), but it is not in this data set");
  test::write_text(file, "iso,static_gain\nAA,3\nAA,4\nBB,-100\n");
  refuses({"--fit", file, "--fit-column", "static_gain"}, "targets.csv:3: AA is already on line 2");
  refuses({"--fit", file, "--fit-column", "static_gain"}, "targets.csv:4: a gain is in per cent");

  // A later benchmark in the same folder must not pass for fitted.
  CHECK(std::filesystem::exists(scratch / "fitted/adjustment.csv"));
  CHECK(calibrate({}).exit_code == 0);
  CHECK(!std::filesystem::exists(scratch / "fitted/adjustment.csv"));
}

TEST_CASE("paper2017 and paper2017b are what the fit makes from one column of Table F.1", "[regenerate]") {
  const std::string name = GENERATE("paper2017", "paper2017b");
  const std::filesystem::path inputs = test::source_folder() / "inputs";
  const CsvTable published = CsvTable::read(inputs / "published/rss2017_tableF1_gains.csv");
  // The fit sees this column alone, so it can use no other.
  std::string column = "iso,fixed_rate_steady\n";
  for (int row = 0; row < published.rows(); ++row) {
    column += std::string(published.text(row, 0)) + ',' +
              std::string(published.text(row, published.column("fixed_rate_steady"))) + '\n';
  }
  const test::Scratch scratch;
  test::write_text(scratch / "column.csv", column);
  std::vector<std::string> command{"calibrate",
                                   "--data",
                                   "world2011",
                                   "--set",
                                   "economy.cost_floor=true",
                                   "--fit",
                                   scratch / "column.csv",
                                   "--fit-column",
                                   "fixed_rate_steady",
                                   "--out",
                                   scratch / "out"};
  if (name == "paper2017b") command.insert(command.end(), {"--fit-gdp-weight", "1", "--fit-trade", "50"});
  REQUIRE(test::run_dyntrade(command).exit_code == 0);

  for (const auto& [file, margin] : {std::pair{"countries.csv", 0.0}, {"trade.csv", 0.0}, {"adjustment.csv", 1e-4}}) {
    const CsvTable made = CsvTable::read(scratch.path() / "out" / file, {}, {.decimal_mark = '.'});
    const CsvTable shipped = CsvTable::read(inputs / name / file, {}, {.decimal_mark = '.'});
    REQUIRE(made.header() == shipped.header());
    REQUIRE(made.rows() == shipped.rows());
    int different = 0;
    for (int row = 0; row < made.rows(); ++row) {
      for (int k = 0; k < made.columns(); ++k) {
        // The derivatives are differences, whose rounding depends on the processor.
        const bool same = made.is_number(row, k)
                              ? made.number(row, k) == Approx(shipped.number(row, k)).epsilon(1e-3).margin(margin)
                              : made.text(row, k) == shipped.text(row, k);
        different += same ? 0 : 1;
      }
    }
    CAPTURE(name, file);
    CHECK(different == 0);
  }
}

}  // namespace
}  // namespace dyntrade
