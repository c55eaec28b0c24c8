// Cases in which a friction, a nest or a tax must give the results of a simpler model.

#include "sectors/gradual/cases.hpp"

namespace dyntrade::test {
namespace {

Experiment gradual_experiment(int seed, Frictions frictions) {
  return {
      gradual_parameters(seed, 3, frictions, static_cast<Closure>(seed % 5)), gradual_shocks(), {}, {.horizon = 20}};
}

TEST_CASE("with no frictions and neutral values, the gains are those that release 1.1 stored", "[identities]") {
  const Solution stored = read_results(source_folder() / "tests/formats/v2/sectors/results.h5").solution;
  Experiment asked = stored.experiment;
  Parameters& p = asked.parameters;
  p.switching = p.short_run_theta = p.labour_turnover = p.labour_mu = 0.3;
  p.resource_share.assign(stored.economy.sector_count(), 0.0);
  p.elasticity_inputs = p.elasticity_value_added = p.elasticity_final = GENERATE(1.0, 1 + 1e-12, 1 - 1e-12, 1 + 1e-9);
  const Solution solution = solve(Communicator::self(), stored.economy, asked);
  CHECK(largest_gap(solution.welfare, stored.welfare) < 1e-7);
  CHECK(path_gap(solution, stored) < 1e-8);
  check_verifies(solution);
}

TEST_CASE("sourcing is no friction if all buyers can switch, or if those who cannot are as elastic", "[identities]") {
  const int seed = GENERATE(range(0, 4));
  const WorldData data = synthetic_sector_world(5, 3, seed);
  const Solution instant = solve_alone(data, gradual_experiment(seed, frictions_of(2 * seed)));
  Experiment all_switch = gradual_experiment(seed, frictions_of(2 * seed + 1)), elastic = all_switch;
  CHECK(path_gap(solve_alone(data, all_switch), instant) > 1e-3);
  all_switch.parameters.sector_switching.assign(3, 1.0);
  elastic.parameters.short_run_theta = 50;
  for (const Experiment& asked : {all_switch, elastic}) {
    const Solution solution = solve_alone(data, asked);
    CHECK(path_gap(solution, instant) < 1e-8);
    check_verifies(solution);
  }
}

TEST_CASE("with one sector, it costs nothing that capital and workers cannot leave it", "[identities]") {
  const int seed = GENERATE(1, 4);
  const WorldData data = synthetic_sector_world(5, 1, seed);
  Experiment asked{gradual_parameters(seed, 1, all_frictions, static_cast<Closure>(seed)), {}, {}, {.horizon = 20}};
  asked.shocks = {{{.start = 3}, {.importers = {0, 3}}, "tariff", ShockKind::tariff, 0.2},
                  {{.phase_in = 6}, {.countries = {4}}, "people", ShockKind::population, 0.1}};
  const Solution tied = solve_alone(data, asked);
  asked.parameters.frictions = {.sourcing = true};
  CHECK(path_gap(tied, solve_alone(data, asked)) < 1e-8);
}

TEST_CASE("with balanced trade, the path ends in the steady state of the model without frictions", "[identities]") {
  const int seed = GENERATE(0, 1);
  const WorldData data = synthetic_sector_world(5, 3, seed);
  Experiment asked{
      gradual_parameters(seed, 3, all_frictions, Closure::balanced), gradual_shocks(), {}, {.horizon = 250}};
  asked.parameters.sector_switching.assign(3, 0.2);
  asked.parameters.delta = asked.parameters.labour_turnover = 0.25;
  const Solution solution = solve_alone(data, asked);
  asked.parameters.frictions = {};
  const Paths steady = solve_steady_state(Communicator::self(), solution.economy, asked.parameters, asked.shocks);
  const Paths& path = solution.outcome.path;
  CHECK(largest_gap(path.sectors.output.row(249), steady.sectors.output.row(0)) < 1e-7);
  for (int i = 0; i < 5; ++i) CHECK(path.consumption(249, i) == Approx(steady.consumption(0, i)).epsilon(1e-6));
}

TEST_CASE("Lerner's symmetry: a tax on all imports does what a tax on all exports does", "[identities]") {
  const int seed = GENERATE(0, 1, 6, 7);
  const WorldData data = without_deficits(without_tariffs(synthetic_sector_world(4, 3, seed)));
  Experiment asked{gradual_parameters(seed, 3, frictions_of(seed), Closure::balanced), {}, {}, {.horizon = 20}};
  asked.shocks = {{{.start = 2, .end = 9}, {.importers = {1}}, "imports", ShockKind::tariff, 0.3}};
  const Solution on_imports = solve_alone(data, asked);
  asked.shocks = {{{.start = 2, .end = 9}, {.exporters = {1}}, "exports", ShockKind::export_tax, 0.3}};
  const Solution on_exports = solve_alone(data, asked);
  CHECK(std::abs(on_imports.welfare.dynamic_gain[1]) > 1e-3);
  CHECK(path_gap(on_imports, on_exports) < 1e-8);
  CHECK(largest_gap(on_imports.welfare, on_exports.welfare) < 1e-7);
}

TEST_CASE("a surprise that changes nothing leaves the path as it was planned", "[identities]") {
  const int seed = GENERATE(1, 2, 4, 7, 15, 23);
  const WorldData data = synthetic_sector_world(5, 3, seed);
  Experiment asked = gradual_experiment(seed, frictions_of(seed));
  const Solution planned = solve_alone(data, asked);
  asked.shocks.push_back({{.start = 5, .announced = 5}, {}, "no news", ShockKind::cost, 0});
  CHECK(path_gap(solve_alone(data, asked), planned) < 1e-8);
}

TEST_CASE("an embargo is the limit of a rising cost", "[identities]") {
  const WorldData data = synthetic_sector_world(5, 3, 3);
  Experiment asked = gradual_experiment(1, frictions_of(GENERATE(0, 7)));
  asked.parameters.short_run_theta = 1.5;
  const Solution closed = solve_alone(data, asked);
  asked.shocks.back().kind = ShockKind::cost;
  asked.shocks.back().size = 1e7;
  CHECK(path_gap(solve_alone(data, asked), closed) < 1e-8);
}

TEST_CASE("a fall in everyone's productivity moves no relative price, however elastic the nests", "[identities]") {
  // Without inputs and at a fixed rate of investment, all countries then shrink in step while the price level soars.
  const WorldData data = with_table(synthetic_sector_world(4, 3, 1), [](SectorData& table) { table.inputs.clear(); });
  Experiment asked = experiment("fixed-rate", {{.kind = ShockKind::productivity, .size = -0.6}}, 15);
  const Solution cobb_douglas = solve_alone(data, asked);
  asked.parameters.elasticity_final = GENERATE(0.01, 0.998, 1.002, 40.0);
  CHECK(path_gap(solve_alone(data, asked), cobb_douglas) < 1e-8);
}

TEST_CASE("value added that is zero but for rounding gives a sector no capital and no workers", "[identities]") {
  const double share = GENERATE(-5e-10, 1e-15, 5e-10);
  const WorldData data = with_table(synthetic_sector_world(5, 3, 1), [&](SectorData& table) {
    double output = 0, inputs = 0;
    for (int i = 0; i < 5; ++i) output += table.flows[2](i, 1);
    for (const double input : table.inputs[1].row(2)) inputs += input;
    for (double& input : table.inputs[1].row(2)) input *= (1 - share) * output / inputs;
  });
  const Solution solution = solve_alone(data, gradual_experiment(1, all_frictions));
  CHECK(solution.outcome.path.sectors.output(0, 5) > 0);
  CHECK(solution.outcome.path.sectors.capital(0, 5) == 0);
  CHECK(solution.outcome.path.sectors.employment(0, 5) == 0);
  check_verifies(solution);

  // Its results must also give back its unknowns, since each steady state is the first guess of the next.
  Experiment elastic = experiment("imbalances", {{{}, {.sectors = {1}}, "z", ShockKind::productivity, 0.3}}, 9);
  elastic.parameters.elasticity_value_added = 6;
  const Solution first = solve_alone(data, elastic);
  CHECK(solve(Communicator::self(), data, elastic, {}, {.first_guess = &first.outcome.path}).statistics.newton_steps <=
        1);
}

TEST_CASE("slow buyers cannot be cut off from every supplier of a good", "[identities]") {
  // Country 1 imports good 2 only to make good 0, all of which it exports.
  const WorldData data = without_deficits(with_table(synthetic_sector_world(5, 3, 1), [](SectorData& table) {
    idle_one_sector(table);
    for (int j = 0; j < 5; ++j) table.flows[0](1, j) = 0;
    for (const int good : {0, 2}) table.consumption(1, good) = table.investment(1, good) = table.inputs[1](1, good) = 0;
    for (int good = 0; good < 3; ++good) table.inputs[1](0, good) = good == 2 ? 0.2 * table.flows[0](0, 1) : 0;
  }));
  Experiment asked =
      experiment("adjustment", {{{.start = 2, .end = 5}, {.countries = {1}}, "wall", ShockKind::autarky_each}}, 12);
  check_verifies(solve_alone(data, asked));
  asked.parameters.frictions.sourcing = true;
  CHECK_THROWS_WITH(solve_alone(data, asked), Catch::Contains("no supplier to change to"));
}

TEST_CASE("without deficits, the rule for them does not matter", "[identities]") {
  const WorldData data = without_deficits(synthetic_sector_world(5, 3, 2));
  Experiment asked = gradual_experiment(1, all_frictions);
  const Solution by_world = solve_alone(data, asked);
  asked.parameters.deficit_rule = DeficitRule::own;
  CHECK(path_gap(solve_alone(data, asked), by_world) < 1e-8);
}

}  // namespace
}  // namespace dyntrade::test
