// The built-in data against figures that this code did not produce, and the two methods against each other.

#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "files/csv_reader.hpp"
#include "support/solving.hpp"

namespace dyntrade::test {
namespace {

void check_against(const std::string& file, const WorldData& data, const std::string& name) {
  const CsvTable table = CsvTable::read(source_folder() / "tests" / "reference" / file);
  Welfare expected;
  for (int row = 0; row < table.rows(); ++row) {
    if (table.find("preset") && table.text(row, table.column("preset")) != name) continue;
    REQUIRE(table.text(row, table.column("iso")) == data.iso[expected.half_life.size()]);
    expected.dynamic_gain.push_back(table.number(row, table.column("dynamic_gain")));
    expected.steady_state_gain.push_back(table.number(row, table.column("steady_state_gain")));
    expected.static_gain.push_back(table.number(row, table.column("static_gain")));
    expected.half_life.push_back(table.number(row, table.column("half_life")));
  }
  Experiment asked = experiment(name, {cut(0.55)});
  asked.parameters.cost_floor = true;
  const Solution solution = solve_alone(data, asked);
  INFO(name);
  CHECK(largest_gap(solution.welfare, expected) < 0.005);
  CHECK(largest_gap(solution.welfare.half_life, expected.half_life) < 0.005);
  CHECK(solution.statistics.residual <= 1e-10);
  CHECK(solution.statistics.newton_steps <= 5);
  CHECK(solution.statistics.krylov_iterations <= 22);
  // The observations have deficits, which this model's starting economy has not.
  CHECK(solution.warnings.size() == (&data == &world2011() ? 0 : 1));
  // The reference's own horizon leaves only its five printed decimals.
  asked.solver.horizon = 700;
  CHECK(largest_gap(solve_alone(data, asked).welfare, expected) < 1e-5);
}

TEST_CASE("every preset matches the reference on the built-in data", "[reference][kernels]") {
  check_against("builtin_fixed_price_cut55.csv", world2011(), "fixed-price");
  for (const char* name : {"fixed-rate", "baseline", "adjustment", "imbalances"})
    check_against("world2011_cut55.csv", world2011(), name);
}

TEST_CASE("every preset matches the reference on the observations", "[observations]") {
  const auto folder = observations("world2011");
  if (!folder) return;
  const WorldData data = read_data_folder(*folder).world;
  for (const Preset& model : presets()) check_against("world2011_cut55.csv", data, std::string(model.name));
}

TEST_CASE("a tariff war matches the reference", "[reference]") {
  const std::vector<int> rivals{country("USA"), country("CHM")};
  const Shock war{{}, {.importers = rivals, .exporters = rivals}, "", ShockKind::tariff, 0.25};
  const std::vector<double> gain = solve_alone(world2011(), experiment("imbalances", {war})).welfare.dynamic_gain;
  CHECK(gain[country("USA")] == Approx(-0.08347).margin(2e-5));
  CHECK(gain[country("CHM")] == Approx(-0.15032).margin(2e-5));
  CHECK(gain[country("MEX")] == Approx(-0.00113).margin(2e-5));
}

TEST_CASE("a small country's best tariff is near 1/theta", "[reference]") {
  const double theta = GENERATE(3.0, 4.0, 8.0);
  const int small = country("BLZ");
  const auto static_gain = [&](double rate) {
    Experiment asked = experiment("fixed-price", {{{}, {.importers = {small}}, "", ShockKind::tariff, rate}}, 2);
    asked.parameters.theta = theta;
    return solve_alone(world2011(), asked).welfare.static_gain[small];
  };
  const double peak = static_gain(1 / theta);
  CHECK(peak > 0);
  CHECK(peak > static_gain(1 / theta - 0.005));
  CHECK(peak > static_gain(1 / theta + 0.005));
}

TEST_CASE("investment rests on zero when trade costs quadruple", "[reference]") {
  const Solution solution = solve_alone(world2011(), experiment("baseline", {cut(-3)}));
  const Paths& path = solution.outcome.path;
  int at_zero = 0;
  double worst = 0;
  for (std::size_t cell = 0; cell < path.investment.values().size(); ++cell) {
    const double investment = path.investment.values()[cell] / path.capital.values()[cell];
    const double discount = 1 - path.price_capital.values()[cell] / path.price_investment.values()[cell];
    worst = std::max(worst, std::abs(std::min(investment, discount)));
    at_zero += investment == 0 && discount > 1e-3 ? 1 : 0;
  }
  CHECK(worst < 1e-12);
  CHECK(at_zero > 0);
}

TEST_CASE("the paper's algorithms reach Newton's gains", "[tatonnement]") {
  for (const Preset& model : presets()) {
    Experiment asked = experiment(model.name, {cut(0.55)});
    const Solution newton = solve_alone(world2011(), asked);
    asked.solver.method = Method::tatonnement;
    const Solution paper = solve_alone(world2011(), asked);
    INFO(model.name);
    CHECK(paper.statistics.newton_steps == 0);
    CHECK(paper.statistics.tatonnement_iterations > 50);
    CHECK(paper.statistics.residual <= 1e-10);
    CHECK(largest_gap(paper.welfare.dynamic_gain, newton.welfare.dynamic_gain) < 0.05);
  }
}

TEST_CASE("over a long horizon the paper's algorithms agree with Newton's under every kind of shock",
          "[tatonnement][kernels]") {
  const int seed = GENERATE(range(0, 8));
  const WorldData data = synthetic_world(6, seed);
  std::vector<Shock> shocks = mixed_shocks();
  std::erase_if(shocks, [](const Shock& shock) { return shock.closes_borders(); });
  for (Shock& shock : shocks) shock.size /= 4;  // small enough for investment to stay positive
  Experiment asked{random_parameters(seed), shocks, {}, {.horizon = 400, .tolerance = 1e-9}};
  const Solution newton = solve_alone(data, asked);
  asked.solver.method = Method::tatonnement;
  INFO("seed " << seed);
  CHECK(largest_gap(solve_alone(data, asked).welfare, newton.welfare) < 1e-4);
}

TEST_CASE("the paper's algorithm says so when investment would rest on zero", "[tatonnement]") {
  Experiment asked = experiment("baseline", {cut(-3)});
  asked.solver.method = Method::tatonnement;
  CHECK_THROWS_WITH(solve_alone(world2011(), asked), Catch::Contains("rests on zero"));
}

}  // namespace
}  // namespace dyntrade::test
