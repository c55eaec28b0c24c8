#include "cycles/comovement/panel.hpp"

#include <cmath>
#include <random>

#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "cycles/comovement/cost_process.hpp"
#include "cycles/report/report_file.hpp"
#include "support/process.hpp"

using namespace dyntrade;
using namespace dyntrade::cycles;
using namespace dyntrade::cycles::comovement;
using Catch::Contains;
using Catch::WithinAbs;
using Catch::WithinRel;

namespace {

/// Flows from the model's demand system, under quarterly shocks to costs that are averaged over each year.
class SimulatedPanel {
 public:
  SimulatedPanel(int countries, int sectors, int years, const Parameters& parameters, unsigned seed)
      : generator_(seed), parameters_(parameters), shocks_(sectors, Table(countries, countries)) {
    panel = {.geography = {Table(countries, countries)}, .first_year = 1000};
    for (int i = 0; i < countries; ++i) panel.codes.push_back("C" + std::to_string(i));
    for (int m = 0; m < sectors; ++m) panel.sectors.push_back("s" + std::to_string(m));
    for (double& distance : panel.geography.distance.values()) distance = 3000 * std::exp(0.6 * draw());
    prices = Table(countries, sectors);
    for (double& price : prices.values()) price = std::exp(0.2 * draw());
    for (int quarter = 0; quarter < 100; ++quarter) advance();
    for (int t = 0; t < years; ++t) add_year(t);
  }
  /// In the first year, without shocks.
  double steady_cost(int i, int j, int m) const {
    return (2.2 + 0.2 * m) * std::pow(panel.geography.distance(i, j), 0.08);
  }

  Panel panel;
  Table prices;

 private:
  double draw() { return normal_(generator_); }

  void advance() {
    const ShockProcess& process = parameters_.trade_cost;
    const double world = std::sqrt(process.neither) * draw();
    std::vector<double> of_route(shocks_[0].values().size());
    for (double& factor : of_route) factor = std::sqrt(process.same_place - process.neither) * draw();
    for (Table& sector : shocks_) {
      const double common = world + std::sqrt(process.same_sector - process.neither) * draw();
      for (std::size_t k = 0; k < of_route.size(); ++k) {
        const double innovation = common + of_route[k] + std::sqrt(std::abs(process.own_share())) * draw();
        sector.values()[k] = process.persistence * sector.values()[k] + process.sd * innovation;
      }
    }
  }

  void add_year(int t) {
    const int countries = prices.rows(), sectors = prices.columns();
    const double sigma = parameters_.sigma(), epsilon = parameters_.epsilon();
    Panel::Year year{std::vector(sectors, Table(countries, countries))};
    for (int quarter = 0; quarter < 4; ++quarter) {
      advance();
      for (int m = 0; m < sectors; ++m) year.flows[m] = year.flows[m] + 0.25 * shocks_[m];
    }
    for (int i = 0; i < countries; ++i) {
      std::vector<double> offers(sectors);
      double index = 0;
      for (int m = 0; m < sectors; ++m) {
        for (int j = 0; j < countries; ++j) {
          double& cell = year.flows[m](i, j);
          const double cost = i == j ? 1 : steady_cost(i, j, m) * std::pow(parameters_.g_tau, 4 * t) * std::exp(cell);
          offers[m] += cell = std::pow(cost * prices(j, m), 1 - sigma);
        }
        index += std::pow(offers[m], (1 - epsilon) / (1 - sigma));
      }
      const double spending = year.price_level.emplace_back(std::pow(index, 1 / (1 - epsilon))) *
                              year.absorption.emplace_back(100.0 + 10 * i + t);
      for (int m = 0; m < sectors; ++m) {
        for (double& flow : year.flows[m].row(i))
          flow *= spending * std::pow(offers[m], (1 - epsilon) / (1 - sigma) - 1) / index;
      }
    }
    panel.years.push_back(std::move(year));
  }

  std::mt19937 generator_;
  std::normal_distribution<double> normal_;
  Parameters parameters_;
  std::vector<Table> shocks_;
};

}  // namespace

TEST_CASE("Without shocks, a panel returns its trend, costs and prices exactly", "[panel]") {
  const Parameters parameters{.rho = 0.7, .g_tau = 0.998, .trade_cost = {}};
  SimulatedPanel truth(8, 2, 7, parameters, 1);
  const CostLevel level = GENERATE(CostLevel::prices, CostLevel::home_sales);
  // A route that enters late must not move the trend. The paper's level needs every flow.
  if (level == CostLevel::home_sales) truth.panel.years[0].flows[1](2, 3) = 0;
  const Report report = estimate_panel(truth.panel, parameters, {level, 1002});
  CHECK_THAT(report.statistic("g_tau"), WithinAbs(0.998, 1e-9));
  const ReportTable& costs = report.table("costs");
  const std::vector<double> prices = report.table("producer_prices").numbers("producer_price");
  for (int row = 0; row < 16; ++row) {
    const int m = row / 8, j = row % 8;
    if (j != 2) CHECK_THAT(costs.numbers("C2")[row], WithinRel(truth.steady_cost(2, j, m) * std::pow(0.998, 8), 1e-7));
    if (level == CostLevel::prices)
      CHECK_THAT(prices[row] / prices[0], WithinRel(truth.prices(j, m) / truth.prices(0, 0), 1e-7));
  }
  CHECK(report.statistic("series") == 0);
  CHECK(std::isnan(report.statistic("rho_tau")));
}

TEST_CASE("A simulated panel returns its shock process", "[panel]") {
  const auto [level, process] = GENERATE(
      table<CostLevel, ShockProcess>({{CostLevel::home_sales, Parameters().trade_cost},
                                      {CostLevel::home_sales, {0.7, 0.03, 0.2, 0.5, 0.1}},
                                      // The paper's level is exact only where a sector's routes all move together.
                                      {CostLevel::prices, {0.85, 0.03, 1.0, 0.3, 0.3}}}));
  CAPTURE(process.persistence);
  const Parameters parameters{.rho = 0.7, .trade_cost = process};
  const SimulatedPanel truth(16, 4, 150, parameters, 2);
  const Report report = estimate_panel(truth.panel, parameters, {level, 1000});
  // The margins are for 600 draws of the sectors' factors, and for the 2/16 of a route's own variance that the
  // exporter and importer effects absorb.
  CHECK_THAT(report.statistic("g_tau"), WithinAbs(0.9992, 4e-4));
  // Where those four factors are all that moves, persistence has a standard error of 0.03.
  CHECK_THAT(report.statistic("rho_tau"), WithinAbs(process.persistence, process.same_sector == 1 ? 0.075 : 0.03));
  CHECK_THAT(report.statistic("sigma_tau"), WithinRel(process.sd, 0.1));
  CHECK_THAT(report.statistic("corr_tau_same_sector"), WithinAbs(process.same_sector, 0.07));
  CHECK_THAT(report.statistic("corr_tau_same_route"), WithinAbs(process.same_place, 0.07));
  CHECK_THAT(report.statistic("corr_tau_other"), WithinAbs(process.neither, 0.07));
  // However persistent the costs, the filter leaves them almost no autocorrelation.
  CHECK(std::abs(report.statistic("filtered_autocorrelation")) < 0.2);
}

TEST_CASE("Persistence and size have no bias in a short panel", "[panel]") {
  const double persistence = GENERATE(0.7, 0.85, 0.956);
  std::mt19937 generator(4);
  std::normal_distribution<double> normal;
  std::vector<CostSeries> series;
  for (int route = 0; route < 10'000; ++route) {
    series.push_back({route, 0, std::vector(8, 0.001 * route)});
    double shock = 0.05 * normal(generator) / std::sqrt(1 - persistence * persistence);
    for (int quarter = 0; quarter < 32; ++quarter) {
      shock = persistence * shock + 0.05 * normal(generator);
      series.back().values[quarter / 4] += shock / 4;
    }
  }
  const ShockProcess found = estimate_cost_process(series, 6.25).quarterly;
  CHECK_THAT(found.persistence, WithinAbs(persistence, 0.008));
  CHECK_THAT(found.sd, WithinRel(0.05, 0.015));
  CHECK_THAT(found.same_sector, WithinAbs(0, 0.001));
}

TEST_CASE("A few years that cannot be estimated are left out, and many are a failure", "[panel]") {
  const Parameters parameters{.rho = 0.7};
  SimulatedPanel truth(8, 2, 10, parameters, 3);
  truth.panel.years[4].flows[1] = identity(8);
  const Report report = estimate_panel(truth.panel, parameters, {CostLevel::home_sales, 1000});
  CHECK_THAT(report.warnings.at(0), Contains("1 of 20") && Contains("s1 in 1004"));
  CHECK(report.statistic("series") == 56);
  CHECK(std::isnan(report.statistic("corr_tau_same_route")));
  for (Panel::Year& year : truth.panel.years) year.flows[1] = identity(8);
  CHECK_THROWS_AS(estimate_panel(truth.panel, parameters, {CostLevel::home_sales, 1000}), NoSolution);
}

TEST_CASE("The example's estimates become the model's steady state", "[panel]") {
  const test::Scratch scratch;
  const std::filesystem::path examples = test::source_folder() / "inputs/cycles";
  REQUIRE(test::run_dyntrade({"cycles", examples / "comovement-panel.toml", "--out", scratch / "panel"}).exit_code ==
          0);
  const Report panel = read_report(scratch / "panel/results.h5").report;
  CHECK(panel.warnings.empty());
  test::write_text(scratch / "model.toml",
                   "model.name = 'comovement'\n[economy]\ncountries = ['AAA', 'BBB', 'CCC']\n"
                   "route_costs = 'panel/costs.csv'\nproducer_prices = 'panel/producer_prices.csv'\n");
  REQUIRE(test::run_dyntrade({"cycles", scratch / "model.toml", "--out", scratch / "model"}).exit_code == 0);
  const Report model = read_report(scratch / "model/results.h5").report;
  const std::vector<double> into_a = panel.table("costs").numbers("AAA"), into_b = panel.table("costs").numbers("BBB");
  CHECK_THAT(model.table("pairs").numbers("trade_cost")[0],
             WithinRel((into_a[1] + into_a[11] + into_b[0] + into_b[10]) / 4, 1e-12));
  CHECK(model.table("productivity").numbers("producer_price")[1] ==
        panel.table("producer_prices").numbers("producer_price")[10]);
  CHECK_THAT(model.table("steady_state").number("AAA", "output"), WithinAbs(1, 1e-9));

  for (const auto& [assignment, words] : {std::pair{"economy.sectors=3", "has 2 sectors"},
                                          {"economy.productivity=[1,1,1]", "remove one"},
                                          {"economy.rest_of_world=1", "ROW1 has no price"}}) {
    const test::Finished refused = test::run_dyntrade({"check", scratch / "model.toml", "--set", assignment});
    CHECK(refused.exit_code == 2);
    CHECK_THAT(refused.err, Contains(words));
  }
}

TEST_CASE("Faults in a panel's files are refused with their place", "[panel]") {
  const test::Scratch scratch;
  std::string flows = "year,exporter,importer,value\n", countries = "year,iso,price_level,absorption\n";
  for (int year = 2000; year < 2006; ++year) {
    flows += std::to_string(year) + ",A,B,1\n";
    for (const char* rest : {",A,1,5\n", ",B,1,5\n"}) countries += std::to_string(year) + rest;
  }
  const auto read = [&](const std::string& more_flows, const std::string& more_countries) {
    test::write_text(scratch / "flows.csv", flows + more_flows);
    test::write_text(scratch / "countries.csv", countries + more_countries);
    std::vector<std::string> warnings;
    return read_panel(scratch / "flows.csv", scratch / "countries.csv", {}, 0.25, warnings);
  };
  const Table first = read("", "1990,A,1,5\n").years.at(0).flows.at(0);
  CHECK(std::vector(first.values().begin(), first.values().end()) == std::vector{0.0, 0.25, 1.0, 0.0});
  CHECK_THROWS_WITH(read("2003,a,b,2\n", ""), Contains("flows.csv:8: a second row"));
  CHECK_THROWS_WITH(read("2003,B,A,-2\n", ""), Contains("flows.csv:8") && Contains("negative"));
  CHECK_THROWS_WITH(read("2003.5,B,A,2\n", ""), Contains("whole number"));
  CHECK_THROWS_WITH(read("2008,B,A,2\n", ""), Contains("no flows in 2006"));
  CHECK_THROWS_WITH(read("2003,C,A,2\n", ""), Contains("C has no row for 2000"));
  CHECK_THROWS_WITH(read("", "2003,A,1,5\n"), Contains("countries.csv:14: a second row"));
}
