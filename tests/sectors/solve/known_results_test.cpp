// The model with sectors against results that its code did not produce.

#include <numeric>

#include "dynamics/scenario/scenario.hpp"
#include "files/csv_reader.hpp"
#include "growth/results/flows.hpp"
#include "sectors/results/sector_flows.hpp"
#include "sectors/tables.hpp"

namespace dyntrade::test {
namespace {

void check_reference(const std::string& file, const std::filesystem::path& data,
                     const std::vector<std::string>& assignments) {
  Settings settings;
  settings.set("economy.data", data.string());
  for (const std::string& assignment : assignments) settings.assign(assignment);
  const Scenario scenario = resolve_scenario(Communicator::self(), settings);
  const Solution solution = solve_alone(*scenario.data, scenario.experiment);
  const Paths& before = solution.initial_steady_state;
  const Paths balanced = solve_steady_state(Communicator::self(), solution.economy, scenario.experiment.parameters,
                                            scenario.experiment.shocks);
  const std::vector<double> real_wage = sectors::static_effects(solution).real_wage;

  const CsvTable table = CsvTable::read(source_folder() / "tests/reference" / file);
  REQUIRE(table.rows() == solution.economy.countries());
  for (int row = 0; row < table.rows(); ++row) {
    const auto iso = std::ranges::find(solution.economy.iso, table.text(row, table.column("iso")));
    REQUIRE(iso != solution.economy.iso.end());
    const int i = static_cast<int>(iso - solution.economy.iso.begin());
    const auto expected = [&](const char* column) {
      return Approx(table.number(row, table.column(column))).epsilon(0).margin(1e-5);
    };
    INFO(file << ", " << *iso);
    CHECK(solution.welfare.dynamic_gain[i] == expected("dynamic_gain"));
    CHECK(solution.welfare.static_gain[i] == expected("static_gain"));
    CHECK(real_wage[i] == expected("static_real_wage"));
    CHECK(100 * (balanced.consumption(0, i) / before.consumption(0, i) - 1) == expected("balanced_steady_state_gain"));
  }
  CHECK(solution.statistics.newton_steps <= 4);
  CHECK(solution.statistics.krylov_iterations <= 24);
}

TEST_CASE("real tables give the gains of a separate implementation", "[observations]") {
  if (const auto folder = observations("icio2022")) {
    check_reference("icio2022_us2025.csv", *folder, {"shock.us.tariff=" + (*folder / "us-2025.csv").string()});
    check_reference("icio2022_cost_less_10.csv", *folder, {"shock.all.cost=-0.1"});
  }
  if (const auto folder = observations("cp1993")) {
    check_reference("cp1993_nafta.csv", *folder,
                    {"economy.deficits=none", "shock.nafta.tariff=" + (*folder / "nafta.csv").string()});
  }
}

enum : int { traded, consumed, invested };

/// The table of the one-sector model's steady state: intermediates are traded, and the two final goods are not.
WorldData as_three_sectors(const Solution& solution) {
  const Parameters& p = solution.experiment.parameters;
  const Paths& steady = solution.initial_steady_state;
  const int countries = steady.countries();
  const Table nothing(countries, countries);
  const Table shares = trade_shares(steady, 0, {solution.economy.iceberg, nothing}, p.theta);
  const WorldData empty{
      .iso = solution.economy.iso, .name = solution.economy.name, .sectors = std::make_shared<SectorData>()};
  return with_table(empty, [&](SectorData& table) {
    table.code = table.name = {"m", "c", "x"};
    table.theta.assign(3, p.theta);
    table.flows = table.tariffs = {nothing, nothing, nothing};
    table.consumption = table.investment = Table(countries, 3);
    for (int i = 0; i < countries; ++i) {
      for (int j = 0; j < countries; ++j) table.flows[traded](i, j) = shares(i, j) * steady.intermediates_used(0, i);
      table.flows[consumed](i, i) = table.consumption(i, consumed) =
          steady.price_consumption(0, i) * steady.consumption(0, i);
      table.flows[invested](i, i) = table.investment(i, invested) =
          steady.price_investment(0, i) * steady.investment(0, i);
      Table& inputs = table.inputs.emplace_back(3, 3);
      inputs(traded, traded) = (1 - p.nu_m) * steady.intermediates_produced(0, i);
      inputs(consumed, traded) = (1 - p.nu_c) * table.consumption(i, consumed);
      inputs(invested, traded) = (1 - p.nu_x) * table.investment(i, invested);
    }
  });
}

void check_three_sectors(const WorldData& data, Experiment asked) {
  asked.solver.tolerance = 1e-12;
  const Solution one = solve_alone(data, asked);
  for (Shock& shock : asked.shocks) {
    if (shock.kind != ShockKind::productivity_intermediates) continue;
    shock.kind = ShockKind::productivity;
    shock.sectors = {traded};
  }
  const Solution three = solve_alone(as_three_sectors(one), asked);
  CHECK(largest_gap(three.welfare, one.welfare) < 1e-8);
  check_verifies(three);
  CHECK(largest_gap(three.outcome.path.assets.values(), one.outcome.path.assets.values()) < 1e-9);
  CHECK(largest_gap(three.outcome.path.gdp.values(), one.outcome.path.gdp.values()) < 1e-10);
}

TEST_CASE("the built-in one-sector economy as three sectors has the same gains", "[known]") {
  check_three_sectors(world2011(), experiment("imbalances", {{.kind = ShockKind::cost, .size = -0.2}}, 60));
}

TEST_CASE("so has a random one, under every closure, with blockades, surprises and opening stocks", "[known]") {
  const int seed = GENERATE(range(0, 20));
  CAPTURE(seed);
  Experiment asked{random_parameters(seed, 5), mixed_shocks(), {}, {.horizon = 30}};
  // The level of d, on which a cut acts, is not the same in the two models.
  asked.shocks[0].kind = ShockKind::gravity_effect;
  asked.shocks.push_back({{}, {.countries = {1}}, "machines", ShockKind::productivity_investment, 0.05});
  asked.shocks.push_back({{.start = 4}, {.countries = {3}}, "shops", ShockKind::productivity_consumption, -0.05});
  if (seed % 3 == 0) asked.initial.capital_multiple = {2.5, 1, 0.7, 1, 1, 1};
  if (seed % 3 == 1 && asked.parameters.holds_bonds()) asked.initial.assets = {-1e-4, 0, 0, 1e-4, 0, 0};
  check_three_sectors(synthetic_world(6, seed), asked);
}

TEST_CASE("without inputs, autarky costs what the formula of Arkolakis and others says", "[known]") {
  const int sectors = GENERATE(1, 2, 5);
  const WorldData data =
      with_table(without_deficits(synthetic_sector_world(7, sectors, sectors)), [](SectorData& table) {
        table.inputs.clear();
        table.consumption = table.investment = {};
        table.tariffs[0] = Table(7, 7);
      });
  const Solution solution = solve_alone(data, experiment("baseline", {{.kind = ShockKind::autarky_each}}));
  const SectorEconomy& benchmark = *solution.economy.sectors;
  for (int i = 0; i < 7; ++i) {
    double log_change = 0;
    for (int s = 0; s < sectors; ++s) {
      log_change += benchmark.spending(i, s) / benchmark.gdp[i] * std::log(benchmark.trade_shares[s](i, i)) /
                    data.sectors->theta[s];
    }
    CHECK(solution.welfare.static_gain[i] == Approx(100 * std::expm1(log_change)).epsilon(1e-8));
    CHECK(solution.welfare.steady_state_gain[i] ==
          Approx(100 * std::expm1(log_change / (1 - Parameters{}.alpha))).epsilon(1e-8));
  }
}

TEST_CASE("a table that balances is its own benchmark", "[known]") {
  const WorldData data = synthetic_sector_world(6, 4, GENERATE(1, 2, 3));
  const Solution solution = solve_alone(data, experiment("imbalances", {}, 3));
  const double money = solution.economy.sectors->money;
  for (int s = 0; s < 4; ++s) {
    const Table flows =
        sectors::flows_of(solution.economy, Timeline(solution.economy, {}), 3, solution.outcome.path, 2, s).values;
    for (std::size_t k = 0; k < flows.values().size(); ++k)
      CHECK(money * flows.values()[k] == Approx(data.sectors->flows[s].values()[k]).epsilon(1e-9));
  }
  CHECK(solution.welfare.dynamic_gain == std::vector<double>(6, 0.0));
  CHECK(!mentions(solution.warnings, "not the data"));
}

}  // namespace
}  // namespace dyntrade::test
