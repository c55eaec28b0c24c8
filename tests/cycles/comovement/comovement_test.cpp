#include <algorithm>
#include <cmath>
#include <random>
#include <set>

#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "cycles/comovement/equilibrium.hpp"
#include "cycles/comovement/gravity.hpp"
#include "cycles/comovement/matching.hpp"
#include "cycles/comovement/paper.hpp"
#include "cycles/comovement/regression.hpp"
#include "cycles/comovement/scenario.hpp"
#include "cycles/engine/responses.hpp"
#include "files/csv_reader.hpp"
#include "parallel/communicator.hpp"
#include "support/cycles_models.hpp"
#include "support/process.hpp"

using namespace dyntrade;
using namespace dyntrade::cycles;
using namespace dyntrade::cycles::comovement;
using Catch::Contains;

namespace {

Approx near(double value, double margin) { return Approx(value).epsilon(0).margin(margin); }

Report run_example(const std::string& name, const std::vector<std::string>& changes = {}) {
  Settings settings = Settings::read(Communicator::self(), test::source_folder() / "inputs/cycles" / (name + ".toml"));
  for (const std::string& change : changes) settings.assign(change);
  return prepare(settings).run(Detail::everything);
}

const Report& paper() {
  static const Report report = reproduce_paper(std::nullopt);
  return report;
}

struct Figure {
  std::string case_name, statistic;
  double published, ours;
};

std::vector<Figure> figures(const std::string& table) {
  std::vector<Figure> all;
  for (const auto& row : paper().table(table).rows) {
    all.push_back({std::get<std::string>(row[0]), std::get<std::string>(row[1]), std::get<double>(row[2]),
                   std::get<double>(row[3])});
  }
  return all;
}

/// One column of the sensitivity table as one key rises.
std::vector<double> along(const std::string& key, std::size_t column = 2) {
  std::vector<double> values;
  for (const auto& row : paper().table("sensitivity").rows) {
    if (row[0] == Cell(key)) values.push_back(std::get<double>(row[column]));
  }
  REQUIRE(values.size() >= 3);
  return values;
}

Economy random_economy(std::mt19937& generator, int countries, int sectors) {
  std::uniform_real_distribution<double> draw(0.0, 1.0);
  Economy economy{.productivity = Table(countries, sectors)};
  double total = 0.0;
  for (int i = 0; i < countries; ++i) {
    economy.codes.push_back(std::to_string(i));
    total += economy.weights.emplace_back(0.05 + draw(generator));
    economy.reported.push_back(i);
  }
  for (double& weight : economy.weights) weight /= total;
  for (double& level : economy.productivity.values()) level = 0.8 + 0.4 * draw(generator);
  for (int m = 0; m < sectors; ++m) {
    Table& costs = economy.costs.emplace_back(countries, countries);
    for (double& cost : costs.values()) cost = 1.1 + 0.6 * draw(generator);
    for (int i = 0; i < countries; ++i) costs(i, i) = 1.0;
  }
  economy.costs[0](0, 1) = HUGE_VAL;
  return economy;
}

std::vector<Number> national_series(const Equilibrium& equilibrium) {
  std::vector<Number> series;
  for (const int i : equilibrium.economy().reported) {
    const Accounts a = equilibrium.accounts(i);
    series.insert(series.end(), {log(a.output), log(a.consumption), log(a.exports), log(a.imports), a.net_exports});
  }
  return series;
}

double example_cost(const CsvTable& geography, int row) {
  const auto at = [&](const char* column) { return geography.number(row, geography.column(column)); };
  return std::exp(-0.2 + 0.1 * std::log(at("distance_km")) - 0.04 * at("border") - 0.1 * at("language") -
                  0.02 * at("colony"));
}

}  // namespace

TEST_CASE("The two-sector economy has an independent implementation's values", "[comovement]") {
  const Parameters parameters;
  CHECK(parameters.growth() == near(1.0039057, 5e-8));
  CHECK(parameters.discount() == near(0.9828527, 5e-8));
  CHECK(parameters.rental_rate() == near(0.0424464, 5e-8));
  for (const std::string method : {"qz", "cyclic-reduction"}) {
    const Report report = run_example("comovement-two-country", {"solver.method=" + method});
    const ReportTable& steady = report.table("steady_state");
    CHECK(steady.number("HOME", "hours") == near(0.3076164, 5e-8));
    CHECK(steady.number("HOME", "wage") == near(14.961079, 5e-7));
    CHECK(steady.number("HOME", "output") == near(6.903410, 5e-7));
    CHECK(steady.number("HOME", "consumption") == near(5.336355, 5e-7));
    CHECK(report.statistic("trade_gdp") == near(0.00613358, 5e-9));
    CHECK(report.statistic("sd_output") == near(1.421581, 5e-7));
    CHECK(report.statistic("sd_consumption") == near(1.207293, 5e-7));
    CHECK(report.statistic("xc_output") == near(0.179355, 5e-7));
    CHECK(report.statistic("xc_consumption") == near(0.158815, 5e-7));
    CHECK(std::isnan(report.statistic("slope_x100")));
  }
}

TEST_CASE("The baseline has an independent implementation's values, the paper's misses included", "[comovement]") {
  const Report report = run_example("comovement");
  CHECK(report.statistic("largest_stable_root") == near(0.9766, 5e-5));
  CHECK(report.statistic("xc_output") == near(0.263, 5e-4));
  CHECK(report.statistic("xc_tfp_shock") == near(0.24, 5e-3));
  CHECK(report.statistic("corr_exports") == near(0.37, 5e-3));
  CHECK(report.statistic("corr_imports") == near(0.41, 5e-3));
  CHECK(report.statistic("corr_net_exports") == near(-0.37, 5e-3));
  CHECK(report.statistic("slope_x100") == near(4.00, 5e-3));
  CHECK(along("shocks.sigma_tau", 3).back() == near(2.45, 5e-3));
}

TEST_CASE("Tables 11 and 12 of Ishise (2009) are met in every cell", "[comovement]") {
  REQUIRE(figures("table11").size() == 18);
  for (const Figure& figure : figures("table11")) CHECK(figure.ours == near(figure.published, 0.01));
  REQUIRE(figures("table12").size() == 24);
  for (const Figure& figure : figures("table12")) {
    CHECK(figure.ours == near(figure.published, 0.1 * std::abs(figure.published) + 0.01));
  }
}

TEST_CASE("The reproducible cells of Tables 3 and A.2 are met", "[comovement]") {
  const std::set<std::string> small{"low_tc", "mid_tc", "high_tc", "three_country", "two_sector_cm", "two_sector_im"};
  const std::set<std::string> quantities{"xc_Y", "xc_C", "xc_X", "xc_L"};
  int held = 0;
  for (const char* table : {"table3", "table_a2"}) {
    for (const auto& [name, statistic, published, ours] : figures(table)) {
      const bool needs_stand_ins = !small.contains(name) && name != "symmetric";
      double tolerance = 0.0;
      if (quantities.contains(statistic)) tolerance = name == "two_sector_im" && statistic == "xc_L" ? 0.05 : 0.025;
      if (statistic == "xc_NX" && !small.contains(name) && name != "financial_autarky") tolerance = 0.025;
      // Without stand-ins, these two are met to the printed digits.
      if (statistic == "bilateral_intensity_pct" && name != "baseline_us") {
        tolerance = needs_stand_ins ? 0.02 : published > 10 ? 0.5 : 0.005;
      }
      if (statistic == "trade_gdp" && name != "three_country") {
        tolerance = needs_stand_ins ? 0.01 : published < 0.01 ? 0.0005 : 0.005;
      }
      if (tolerance == 0.0) continue;
      INFO(name << " " << statistic);
      CHECK(ours == near(published, tolerance));
      ++held;
    }
  }
  CHECK(held == 82);
}

TEST_CASE("The slope ranks and moves as the paper reports", "[comovement]") {
  const auto slope = [](const char* name) { return paper().table("table1").number(name, "ours"); };
  CHECK(0 < slope("three_country_recursion"));
  CHECK(slope("three_country_recursion") < slope("7+1row"));
  CHECK(slope("7+1row") < slope("baseline_7+6row"));
  CHECK(slope("baseline_7+6row") < slope("7+4+3row"));
  CHECK(std::ranges::is_sorted(along("shocks.sigma_tau")));
  CHECK(std::ranges::is_sorted(along("shocks.sigma_a"), std::greater()));
  CHECK(std::ranges::is_sorted(along("cost_change.factor"), std::greater()));
  CHECK(along("shocks.corr_a_same_sector").front() > 0);
  CHECK(along("model.eta_b").back() == near(slope("financial_autarky"), 0.01));
}

TEST_CASE("Averaged cost shocks lose nothing against one shock per route", "[comovement]") {
  std::mt19937 generator(GENERATE(1, 2));
  const Parameters parameters{.closure = GENERATE(Closure::bond, Closure::complete, Closure::autarky)};
  const Economy economy = random_economy(generator, 4, 3);
  const Equilibrium averaged(economy, parameters), full(economy, parameters, CostShocks::by_route);
  const FirstOrder small(averaged.model()), large(full.model(), {.method = Method::cyclic_reduction});
  const Filter filter = Filter::baxter_king();
  const Matrix expected = covariance(large, national_series(full), filter);
  CHECK(largest(covariance(small, national_series(averaged), filter) - expected) < 1e-10 * largest(expected));

  const Matrix covariances = full.model().covariance();
  const auto correlation = [&](int i, int j, int m) {
    const auto place = [&](int a, int b, int c) {
      return full.model().shock_position(full.shocks().route_cost(a, b, c));
    };
    return covariances(place(2, 3, 0), place(i, j, m)) / (0.0485 * 0.0485);
  };
  CHECK(correlation(2, 3, 0) == Approx(1.0));
  CHECK(correlation(3, 2, 0) == Approx(0.63));
  CHECK(correlation(2, 3, 1) == Approx(0.08));
  CHECK(correlation(3, 2, 2) == Approx(0.03));

  // The report adds a route's own shock to its flow by hand.
  const Report report = analyse({.economy = economy, .parameters = parameters, .impulses = {3, 2, 1, 0.01, 5}});
  for (const auto& row : report.table("flow_responses").rows) {
    const int j = std::stoi(std::get<std::string>(row[0])), i = std::stoi(std::get<std::string>(row[1]));
    const int m = static_cast<int>(std::get<double>(row[2])) - 1;
    if (std::isinf(economy.costs[m](i, j))) {
      CHECK(std::isnan(std::get<double>(row[4])));
      continue;
    }
    const Matrix path =
        impulse_response(large, {full.log_quantity(i, j, m)}, full.shocks().cost_impulse(2, 3, 1, 0.01), 5);
    CHECK(std::get<double>(row[4]) == near((Matrix(1, 5, 100.0) * path)(0, 0), 1e-8));
  }
}

TEST_CASE("World net exports are zero, though one budget is left to Walras' law", "[comovement]") {
  std::mt19937 generator(GENERATE(3, 4, 5));
  const Equilibrium world(random_economy(generator, 5, 2), {.eta = 1.0, .theta = -0.5}, CostShocks::by_route);
  const Number total = sum(5, [&](int i) { return world.steady().gdp(i) * world.accounts(i).net_exports; });
  const FirstOrder solution(world.model());
  CHECK(largest(solution.loadings({total})) < 1e-10);
  CHECK(largest(solution.loadings({world.accounts(0).net_exports})) > 0.01);
}

TEST_CASE("Unfiltered, the one-sector correlations of trade with output are the paper's", "[comovement]") {
  const std::vector<Figure> all = figures("unfiltered");
  REQUIRE(all.size() == 39);
  for (int k = 0; k < 12; ++k) CHECK(all[k].ours == near(all[k].published, 0.06));
}

TEST_CASE("The noise of a slope is that of simulations", "[comovement]") {
  // An independent implementation simulated these two.
  CHECK(paper().table("slope_noise").number("baseline_7+6row", "noise") == Approx(1.1).epsilon(0.15));
  CHECK(paper().table("slope_noise").number("same_tc", "noise") == Approx(10).epsilon(0.15));

  std::mt19937 generator(11);
  Analysis analysis{random_economy(generator, 3, 1), {.rho = 0.6}};
  analysis.economy.costs[0](0, 1) = 1.3;
  analysis.sample_quarters = 300;
  const Report report = analyse(analysis);
  std::vector<double> x = report.table("pairs").numbers("intensity_pct");
  for (double& value : x) value = std::log(value);
  const Equilibrium equilibrium(analysis.economy, analysis.parameters);
  std::vector<Number> outputs;
  for (int i = 0; i < 3; ++i) outputs.push_back(log(equilibrium.accounts(i).output));
  constexpr int samples = 400, length = 324;
  const Matrix paths = simulate(FirstOrder(equilibrium.model()), outputs, samples * length, 5, 500);
  const std::vector<double> weights = baxter_king_weights(6, 32, 12);
  Matrix filter(300, length);
  for (int t = 0; t < 300; ++t) {
    for (int lag = -12; lag <= 12; ++lag) filter(t, t + 12 + lag) = weights[std::abs(lag)];
  }
  double of_slope = 0, of_mean = 0;
  for (int sample = 0; sample < samples; ++sample) {
    const Matrix cycles = filter * block(paths, sample * length, 0, length, 3);
    const Moments moments(transposed(cycles) * cycles);
    const std::vector y{moments.correlation(0, 1), moments.correlation(0, 2), moments.correlation(1, 2)};
    of_slope += std::pow(100 * fit_line(x, y).slope - report.statistic("slope_x100"), 2) / samples;
    of_mean += std::pow((y[0] + y[1] + y[2]) / 3 - report.statistic("xc_output"), 2) / samples;
  }
  // Three standard errors of a standard deviation from 400 samples.
  CHECK(std::sqrt(of_slope) == Approx(report.statistic("slope_noise_x100")).epsilon(0.11));
  CHECK(std::sqrt(of_mean) == Approx(report.statistic("xc_output_noise")).epsilon(0.11));
}

TEST_CASE("Trade prices need only two more states for each country", "[comovement]") {
  std::mt19937 generator(GENERATE(12, 13));
  const Economy economy = random_economy(generator, 4, 2);
  const auto covariances = [&](CostShocks form, bool trade_prices) {
    const Equilibrium equilibrium(economy, {.government_share = 0.1, .trade_prices = trade_prices}, form);
    std::vector<Number> series = national_series(equilibrium);
    for (int i = 0; trade_prices && i < 4; ++i) {
      series.insert(series.end(), {log(equilibrium.trade_prices(i).exports), log(equilibrium.trade_prices(i).imports)});
    }
    return covariance(FirstOrder(equilibrium.model()), series, Filter::baxter_king());
  };
  const Matrix averaged = covariances(CostShocks::averaged, true);
  CHECK(largest(averaged - covariances(CostShocks::by_route, true)) < 1e-9 * largest(averaged));
  CHECK(largest(block(averaged, 0, 0, 20, 20) - covariances(CostShocks::averaged, false)) < 1e-9 * largest(averaged));
}

TEST_CASE("With two countries and one good each, trade prices are the delivered prices", "[comovement]") {
  const Report report =
      run_example("comovement-two-country", {"economy.sectors=1", "model.trade_prices=true", "responses.periods=1"});
  const auto impact = [&](const char* column) { return report.table("responses").number("trade_cost", column); };
  CHECK(impact("export_price_HOME") + impact("price_HOME") ==
        Approx(impact("import_price_FOREIGN") + impact("price_FOREIGN")));
  // The price level is the mean of the home and the import price, and the export price is the home price plus the
  // shock.
  const double share = report.statistic("trade_gdp");
  CHECK((1 - share) * (impact("export_price_HOME") - 1) + share * impact("import_price_HOME") == near(0, 1e-9));
  CHECK(impact("terms_of_trade_HOME") == Approx(impact("import_price_HOME") - impact("export_price_HOME")));
}

TEST_CASE("Government spending takes its share of absorption, and crowds out the rest", "[comovement]") {
  const Report report = run_example("comovement-two-country", {"model.government_share=0.2", "responses.periods=2"});
  const auto steady = [&](const char* column) { return report.table("steady_state").number("HOME", column); };
  // The appendix's A.117, with G in levels.
  const Parameters p;
  const double taste = p.psi / (1 - p.psi), investment = p.alpha * p.investment_rate() / p.rental_rate();
  CHECK(steady("hours") ==
        Approx((taste + 0.2 * steady("output") / steady("wage")) / ((1 - investment) / (1 - p.alpha) + taste)));
  for (const int quarter : {0, 1}) {
    const auto response = [&](const char* column) { return report.table("responses").numbers(column)[4 + quarter]; };
    const double spent = response("output_HOME") - response("net_exports_HOME") -
                         investment * response("investment_HOME") - (0.8 - investment) * response("consumption_HOME");
    CHECK(spent == near(quarter == 0 ? 0.2 : 0, 1e-9));
    CHECK(response("consumption_HOME") < 0);
  }
  CHECK_THROWS_WITH(run_example("comovement-two-country", {"model.government_share=0.8"}),
                    Contains("nothing to consume"));
}

TEST_CASE("Producer prices give back the productivities behind them", "[comovement]") {
  std::mt19937 generator(GENERATE(14, 15, 16));
  Economy economy = random_economy(generator, 5, 3);
  const Parameters parameters{.government_share = 0.15};
  const SteadyState steady = find_steady_state(economy, parameters);
  const Table found = productivity_from_prices(economy, parameters, 7.0 * steady.producer_price);
  const double level = std::pow(steady.output[0], 1 - parameters.alpha);
  CHECK(largest(level * found - economy.productivity) < 1e-8);
}

TEST_CASE("Free bonds give a unit root, with the filtered moments of nearly free ones", "[comovement]") {
  const Report free = run_example("comovement-wine-cloth", {"model.eta_b=0"});
  const Report cheap = run_example("comovement-wine-cloth", {"model.eta_b=1e-10"});
  REQUIRE(free.warnings.size() == 1);
  CHECK_THAT(free.warnings[0], Contains("unit root"));
  CHECK(cheap.warnings.empty());
  CHECK(free.statistic("xc_output") == near(cheap.statistic("xc_output"), 1e-5));
  CHECK(std::isnan(free.statistic("xc_tfp_shock")));
  CHECK_THROWS_AS(run_example("comovement-wine-cloth", {"model.eta_b=0", "moments.filter=none"}), NoSolution);
}

TEST_CASE("What rounding error would decide is not reported", "[comovement]") {
  const Report frozen = run_example("comovement-wine-cloth", {"model.eta_b=1e6"});
  CHECK(std::isnan(frozen.statistic("xc_net_exports")));
  CHECK_THROWS_WITH(run_example("comovement", {"model.theta=0.011"}), Contains("overflows"));
}

TEST_CASE("Matched sizes and costs give back the trade shares", "[comovement]") {
  std::mt19937 generator(GENERATE(6, 7, 8));
  const Economy truth = random_economy(generator, 6, 1);
  const Parameters parameters{.rho = 0.8};
  const WorldData data{.iso = truth.codes, .flows = find_steady_state(truth, {}).flows[0]};
  const Economy matched = match_trade_shares(data, 3, parameters);
  const SteadyState steady = find_steady_state(matched, parameters);
  CHECK(share_error(steady, data.flows) < 1e-10);
  CHECK(share_error(steady, transposed(data.flows)) > 1e-3);
  CHECK(std::ranges::min(matched.costs[0].values()) > 1 - 1e-12);
}

TEST_CASE("Lines are fitted as by hand", "[comovement]") {
  const std::vector<double> x{0, 1, 2, 3, -HUGE_VAL}, y{0, 2, 1, 5, 9};
  const Line line = fit_line(x, y);
  CHECK(line.observations == 4);
  CHECK(line.slope == Approx(1.4));
  CHECK(line.intercept == Approx(-0.1));
  CHECK(line.r2 == Approx(0.7));
  CHECK(line.slope_error == Approx(std::sqrt(2.25 * (0.01 + 0.81) + 0.25 * (0.49 + 2.89)) / 5));
  CHECK(std::isnan(fit_line({1, 1 + 1e-13, 1}, {1, 2, 3}).slope));

  // One dummy, given twice: the slope is the ratio of the differences between the two groups' means.
  Matrix dummy(5, 2);
  dummy(2, 0) = dummy(3, 0) = dummy(2, 1) = dummy(3, 1) = 1;
  CHECK(fit_line(x, y, dummy).slope == Approx(1.0));
  // With three groups, the second step weighs each group's mean error by its squared first-step errors.
  Matrix groups(6, 2);
  groups(2, 0) = groups(3, 0) = groups(4, 1) = groups(5, 1) = 1;
  const Line efficient = fit_line({0, 0, 1, 1, 2, 2}, {-1, 1, 3, 3, -1, 1}, groups);
  CHECK(efficient.slope == near(0.0, 1e-12));
  CHECK(efficient.intercept == Approx((3.0 / 8) / (1.0 / 4 + 1.0 / 8 + 1.0 / 4)));
}

TEST_CASE("The estimator returns the costs behind the example's flows", "[gravity]") {
  const std::string level = GENERATE(as<std::string>{}, "prices", "home-sales");
  const Report report = run_example("comovement-gravity", {"gravity.level=" + level});
  const CsvTable geography = CsvTable::read(test::source_folder() / "inputs/cycles/gravity-example/gravity.csv");
  REQUIRE(geography.rows() == 45);
  for (int row = 0; row < geography.rows(); ++row) {
    const std::string first(geography.text(row, 0)), second(geography.text(row, 1));
    CHECK(report.table("costs").number(first, second) == near(example_cost(geography, row), 1e-8));
    CHECK(report.table("costs").number(second, first) == near(example_cost(geography, row), 1e-8));
  }
  CHECK(report.statistic("distance_elasticity") == near(0.1, 1e-8));
  CHECK(report.warnings.empty());
  CHECK_THROWS_AS(run_example("comovement-gravity", {"gravity.countries=AAA,BBB,CCC"}), NoSolution);
  CHECK_THROWS_AS(run_example("comovement-gravity", {"model.theta=0.9"}), InputError);
}

TEST_CASE("A second step with no interior minimum gives no costs", "[gravity]") {
  // Imports rise with the very effects that should raise home sales in their place, so U comes out negative.
  std::mt19937 generator(9);
  std::uniform_real_distribution<double> distance(500, 9000);
  GravityData data{
      {"A", "B", "C", "D", "E", "F"}, Table(6, 6), std::vector(6, 1.0), std::vector(6, 1.0), {Table(6, 6)}};
  for (int i = 0; i < 6; ++i) {
    for (int j = 0; j < 6; ++j) {
      data.geography.distance(i, j) = distance(generator);
      data.flows(i, j) = std::exp(i) / data.geography.distance(i, j);
    }
  }
  const Report report = estimate_trade_costs(data, {}, CostLevel::prices);
  CHECK_THAT(report.failure, Contains("no interior minimum"));
  CHECK(report.statistics.empty());
}

TEST_CASE("On real flows the estimator agrees with a least-squares fit in NumPy", "[observations]") {
  const auto folder = test::observations("world2011");
  if (!folder) return;
  const Report report = run_example("comovement-gravity", {"economy.data=" + folder->string()});
  CHECK(report.statistic("routes") == 8556 - 2115);
  CHECK(report.statistic("mean_cost") == near(1.17734686, 1e-7));
  CHECK(report.statistic("raised_to_one") == 1653);
  CHECK(report.table("coefficients").number("language", "coefficient") == near(0.731, 1e-4));
  CHECK_THAT(report.warnings.back(), Contains("level of costs is doubtful"));
}

TEST_CASE("Ninety-three countries in three sectors solve at the benchmark's trade shares", "[world]") {
  const Report report = run_example("comovement-world");
  REQUIRE(report.failure.empty());
  CHECK(report.warnings.empty());
  CHECK(report.residual < 1e-9);
  CHECK(report.statistic("share_error") < 1e-9);
  CHECK(report.table("pairs").rows.size() == 93 * 92 / 2);

  const WorldData data = read_data_folder(test::source_folder() / "inputs/world2011").world;
  const ReportTable& steady = report.table("steady_state");
  const auto size = [&](int i) {
    const auto at = [&](const char* column) { return steady.number(data.iso[i], column); };
    return at("weight") * at("price") * at("output") / (data.flows * Matrix(93, 1, 1.0))(i, 0);
  };
  for (int i = 1; i < 93; ++i) CHECK(size(i) == Approx(size(0)).epsilon(1e-6));
}
