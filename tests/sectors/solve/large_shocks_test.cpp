// Shocks that all but stop trade, and shocks that have no equilibrium.

#include <numeric>

#include "base/error.hpp"
#include "dynamics/model/sector_economy.hpp"
#include "sectors/solve/trade_gaps.hpp"
#include "sectors/tables.hpp"

namespace dyntrade::test {
namespace {

constexpr double prohibitive = 1e6;

WorldData balanced_world(int seed) { return without_deficits(synthetic_sector_world(5, 3, seed)); }

/// Prohibitive costs between the first two countries and the other three.
std::vector<Shock> rift() {
  return {{{}, {.importers = {0, 1}, .exporters = {2, 3, 4}}, "in", ShockKind::cost, prohibitive},
          {{}, {.importers = {2, 3, 4}, .exporters = {0, 1}}, "out", ShockKind::cost, prohibitive}};
}

/// What the first two countries pay across the rift in one year, or what they earn across it.
double across_rift(const Solution& solution, int year, bool earned) {
  const SectorEconomy& benchmark = *solution.economy.sectors;
  const SectorPaths& path = solution.outcome.path.sectors;
  const int sectors = benchmark.sectors();
  double total = 0;
  for (const int inside : {0, 1}) {
    for (const int outside : {2, 3, 4}) {
      const int i = earned ? outside : inside, j = earned ? inside : outside;
      for (int s = 0; s < sectors; ++s) {
        const double price = (1 + prohibitive) * path.unit_cost(year, j * sectors + s);
        total += benchmark.trade_shares[s](i, j) / (1 + benchmark.tariffs[s](i, j)) *
                 std::pow(price / path.price(year, i * sectors + s), -benchmark.theta[s]) *
                 path.spending(year, i * sectors + s);
      }
    }
  }
  return total;
}

TEST_CASE("the gaps are the logs of the multiples that balance payments, however unequal", "[large]") {
  std::mt19937 engine(GENERATE(range(0, 10)));
  const auto draw = [&](double low, double high) { return std::lerp(low, high, std::ldexp(engine(), -32)); };
  // Flows that are the same in both directions balance. So dividing each payer's by a number makes that its multiple.
  constexpr int countries = 7;
  std::vector<double> gdp(countries), logs(countries);
  sectors::Matrix payments = sectors::Matrix::Ones(countries, countries);
  for (int i = 0; i < countries; ++i) {
    gdp[i] = draw(1, 10);
    logs[i] = draw(-20, 20);
    for (int j = 0; j < i; ++j) {
      const double flow = std::exp(draw(-3, 0) - (i % 3 == j % 3 ? 0 : 130));
      payments(i, j) = flow / std::exp(logs[i]);
      payments(j, i) = flow / std::exp(logs[j]);
    }
  }
  const double mean =
      std::inner_product(gdp.begin(), gdp.end(), logs.begin(), 0.0) / std::reduce(gdp.begin(), gdp.end());
  for (double& log : logs) log -= mean;
  const sectors::TradeGaps found = sectors::trade_gaps(payments, gdp);
  CHECK(largest_gap(found.gaps, logs) < 1e-12);
  CHECK(found.weakest_link < 1e-40);
}

TEST_CASE("prohibitive costs on every route give the gains of autarky", "[large]") {
  const int seed = GENERATE(0, 1, 3, 4, 5, 9, 13);
  CAPTURE(seed);
  Experiment asked{random_parameters(seed, 4), {{.kind = ShockKind::cost, .size = prohibitive}}, {}, {.horizon = 30}};
  const Solution solution = solve_alone(balanced_world(seed), asked);
  check_verifies(solution);
  asked.shocks = {{{}, {.countries = {0, 1, 2, 3, 4}}, "autarky", ShockKind::autarky_each}};
  const Welfare closed = solve_alone(balanced_world(seed), asked).welfare;
  CHECK(largest_gap(solution.welfare.dynamic_gain, closed.dynamic_gain) < 1e-6);
  CHECK(largest_gap(solution.welfare.static_gain, closed.static_gain) < 1e-6);
}

TEST_CASE("two groups that hardly trade have the price levels that balance that trade", "[large]") {
  const int seed = GENERATE(0, 1, 2);
  const Solution balanced = solve_alone(balanced_world(seed), experiment("adjustment", rift(), 20));
  for (const int year : {0, 7, 19}) {
    CHECK(across_rift(balanced, year, true) < 1e-12);
    CHECK(across_rift(balanced, year, true) / across_rift(balanced, year, false) == Approx(1).epsilon(1e-7));
  }

  const Solution with_bond = solve_alone(balanced_world(seed), experiment("imbalances", rift(), 20));
  const Table& interest = with_bond.outcome.path.interest_rate;
  double earned = 0, paid = 0, discount = 1;
  for (int year = 0; year < 20; ++year) {
    if (year > 0) discount /= 1 + interest(year, 0);
    const double weight = year < 19 ? discount : discount / (1 - with_bond.experiment.parameters.beta);
    earned += weight * across_rift(with_bond, year, true);
    paid += weight * across_rift(with_bond, year, false);
  }
  CHECK(earned / paid == Approx(1).epsilon(1e-7));
}

TEST_CASE("with frictions too, prohibitive costs give the gains of autarky", "[large]") {
  Experiment asked = experiment(GENERATE("adjustment", "imbalances"), {{.kind = ShockKind::cost, .size = 1e12}}, 15);
  asked.parameters.frictions = {.sourcing = true, .capital = true, .labour = true};
  const Solution solution = solve_alone(balanced_world(2), asked);
  check_verifies(solution);
  asked.shocks = {{{}, {.countries = {0, 1, 2, 3, 4}}, "autarky", ShockKind::autarky_each}};
  CHECK(largest_gap(solution.welfare.dynamic_gain, solve_alone(balanced_world(2), asked).welfare.dynamic_gain) < 1e-5);
}

TEST_CASE("a country that cannot earn its lasting surplus is named", "[large]") {
  const WorldData data = with_table(synthetic_sector_world(5, 3, 1), [](SectorData& table) {
    const double surplus = 0.1 * std::min(table.consumption(0, 0), table.consumption(3, 0));
    table.deficits = {surplus, 0, 0, -surplus, 0};
  });
  const Shock blockade{{}, {.exporters = {3}}, "blockade", ShockKind::cost, 1e4};
  CHECK_THROWS_WITH(solve_alone(data, experiment("adjustment", {blockade}, 10)),
                    Catch::Contains("C0003 consumes only") && Catch::Contains("lasting surplus"));
}

TEST_CASE("a country that cannot pay its debts is named", "[large]") {
  const WorldData data = balanced_world(1);
  Experiment asked = experiment("imbalances", {}, 10);
  const double debt = 30 * calibrate(data, asked.parameters).gdp_guess[3];
  asked.initial.assets = {debt / 4, debt / 4, debt / 4, -debt, debt / 4};
  CHECK_THROWS_WITH(solve_alone(data, asked), Catch::Contains("C0003 consumes only") && Catch::Contains("debts"));
}

/// All frictions, with little room to change suppliers or inputs.
Experiment rigid(const Shock& shock) {
  Experiment asked = experiment("imbalances", {shock}, 25);
  asked.parameters.frictions = {.sourcing = true, .capital = true, .labour = true};
  asked.parameters.short_run_theta = asked.parameters.elasticity_inputs = 0.1;
  asked.parameters.elasticity_value_added = asked.parameters.elasticity_final = 0.1;
  return asked;
}

TEST_CASE("large shocks converge with all frictions and elasticities of 0.1", "[large]") {
  const Shock shock = GENERATE(Shock{{}, {}, "halved", ShockKind::cost, -0.5},
                               Shock{{.end = 5}, {.importers = {0}}, "wall", ShockKind::tariff, 2},
                               Shock{{}, {.importers = {1}, .exporters = {2}}, "ban", ShockKind::embargo, 1});
  CAPTURE(shock.name);
  check_verifies(solve_alone(balanced_world(1), rigid(shock)));
}

TEST_CASE("a country whose inputs come to cost more than its output is named", "[large]") {
  // Costa Rica imports many of its goods. In year 1 an embargo multiplies their price by its home share^(−1/ε).
  const Scratch folder;
  write_text(folder / "ban.toml", R"([economy]
data = "sectors2022"
keep = ["USA", "CRI"]
rest = "pool"
merge_sectors.GOODS = ["goods"]
[model]
frictions = "all"
short_run_theta = 0.3
elasticity = { inputs = 0.1, value_added = 0.1 }
[solver]
horizon = 8
[shock.ban]
embargo = true
importers = ["CRI"]
sectors = ["GOODS"]
)");
  const Finished finished = run_dyntrade({"solve", folder / "ban.toml", "--out", folder / "out"});
  CHECK(finished.exit_code == 3);
  CHECK_THAT(finished.err, Catch::Contains("value added in CRI is only"));
}

TEST_CASE("every rank grid gives the same price levels where trade is thin", "[thin_grids]") {
  Experiment asked = experiment(GENERATE("adjustment", "imbalances"), rift(), 12);
  asked.parameters.frictions.sourcing = GENERATE(false, true);
  asked.parameters.short_run_theta = 2;
  const Solution alone = Communicator::world().is_root() ? solve_alone(balanced_world(1), asked) : Solution{};
  for (const GridShape shape : all_grids()) {
    const Solution spread = solve(Communicator::world(), balanced_world(1), asked, shape);
    if (Communicator::world().is_root())
      CHECK(largest_gap(spread.outcome.path.gdp.values(), alone.outcome.path.gdp.values()) < 1e-8);
  }
}

}  // namespace
}  // namespace dyntrade::test
