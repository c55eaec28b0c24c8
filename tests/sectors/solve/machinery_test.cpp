// The sector solver's parts, on every rank grid that the ranks in use allow.

#include "base/error.hpp"
#include "dynamics/solve/steady_states.hpp"
#include "newton/transposed_solve.hpp"
#include "sectors/derivative_checks.hpp"
#include "sectors/model/routes.hpp"
#include "sectors/solve/benchmark.hpp"
#include "sectors/solve/route_tables.hpp"
#include "sectors/solve/sector_guesses.hpp"
#include "sectors/solve/sector_system.hpp"
#include "sectors/tables.hpp"
#include "sectors/unknowns.hpp"

namespace dyntrade::test {
namespace {

TEST_CASE("products of any shape equal their sums written out", "[kernels][known]") {
  std::mt19937 engine(1);
  for (int round = 0; round < 60; ++round) {
    const auto up_to = [&](int most) { return 1 + static_cast<int>(engine() % most); };
    const int rows = up_to(20), terms = round % 10 == 0 ? 128 + up_to(140) : up_to(12), columns = round + 1;
    // One column on either side of the result must stay as it is.
    Table left(rows, terms), turned(terms, rows), right(terms, columns), result(rows, columns + 2, 1.0);
    Table expected = result;
    for (double& value : right.values()) value = std::ldexp(engine(), -32);
    for (int row = 0; row < rows; ++row) {
      for (int term = 0; term < terms; ++term) left(row, term) = turned(term, row) = std::ldexp(engine(), -32);
      for (int column = 0; column < columns; ++column) {
        double sum = 0;
        for (int term = 0; term < terms; ++term) sum += left(row, term) * right(term, column);
        expected(row, column + 1) = 2 * sum;
      }
    }
    const auto view = [](Table& table) {
      return sectors::View{table.values().data(), table.rows(), table.columns(), table.columns()};
    };
    const sectors::View inner = view(result).middle_columns(1, columns);
    sectors::multiply(view(round % 2 == 0 ? left : turned), view(right), inner, {.transposed = round % 2 == 1});
    sectors::multiply(view(left), view(right), inner, {.adds = true});
    CHECK(largest_gap(result.values(), expected.values()) < 1e-11);
  }
}

TEST_CASE("the sector model's Jacobian matches central differences, and has the right transposes", "[derivatives]") {
  const int seed = GENERATE(0, 3, 4, 5, 6, 9, 12, 17, 21, 22, 23);
  const Parameters parameters = random_parameters(seed, 5);
  // The last sector sells to investment alone, so that its output can reach zero.
  const WorldData data = with_table(synthetic_sector_world(7, 3, seed), [](SectorData& table) {
    for (int i = 0; i < 7; ++i) {
      table.consumption(i, 2) = 0;
      table.investment(i, 0) = table.investment(i, 1) = 0;
      for (int user = 0; user < 3; ++user) table.inputs[i](user, 2) = 0;
    }
  });
  std::vector<Shock> shocks = sector_shocks();
  const bool blockade = seed % 3 == 0;
  if (blockade) shocks.push_back({{.start = 5, .end = 7}, {.countries = {1, 2}}, "blockade", ShockKind::autarky_bloc});
  const Economy economy = calibrate(blockade ? without_deficits(data) : data, parameters);
  const Paths steady = solve_steady_state(Communicator::self(), economy, parameters);
  Problem problem{parameters,        Rules(parameters),    economy, Timeline(economy, shocks), 1, 13,
                  steady.gdp.row(0), log_stocks_of(steady)};
  if (seed >= 20) {
    problem.rules.stationary = true;
    problem.rules.fix_investment_share(0.2);
    problem.rules.saving =
        std::array{SavingRule::balanced, SavingRule::given_marginal_utility, SavingRule::given_consumption}[seed % 3];
  }
  for (const GridShape shape : all_grids()) {
    const RankGrid grid(Communicator::world(), shape.countries, shape.years);
    sectors::SectorSystem system(grid, problem);
    INFO("seed " << seed << " on " << shape.countries << "x" << shape.years);
    check_derivatives(system, sectors::stay_at(system.layout(), problem, &steady));
  }
}

TEST_CASE("the same holds with every mix of frictions, nests, resources and export taxes", "[derivatives][kernels]") {
  const int seed = GENERATE(range(0, 12));
  Parameters parameters = random_parameters(4 * seed + 1, 5);
  parameters.frictions = {(seed & 1) != 0, (seed & 2) != 0, (seed & 4) != 0};
  parameters.sector_switching = {0.04, 0.5, 1};
  parameters.elasticity_inputs = seed % 3 == 0 ? 0.2 : 1;
  parameters.elasticity_value_added = seed % 4 == 3 ? 1 + 1e-9 : 0.5;
  parameters.elasticity_final = seed % 5 == 0 ? 1 : 1.5;
  if (seed % 3 == 1) parameters.resource_share = {0.3, 0, 0.1};
  if (seed >= 7) parameters.deficit_rule = DeficitRule::own;
  const WorldData data = synthetic_sector_world(10, 3, seed);
  std::vector<Shock> shocks = sector_shocks();
  if (seed % 3 != 2) shocks.push_back({{.start = 2}, {.exporters = {1}}, "levy", ShockKind::export_tax, 0.3});
  const bool blockade = seed % 4 == 3 && seed != 7;
  if (blockade) shocks.push_back({{.start = 5, .end = 7}, {.countries = {1, 2}}, "blockade", ShockKind::autarky_bloc});
  const Economy economy = calibrate(blockade ? without_deficits(data) : data, parameters);
  const Paths steady = solve_steady_state(Communicator::self(), economy, parameters);
  const Problem problem{parameters,        Rules(parameters),    economy, Timeline(economy, shocks), 1, 13,
                        steady.gdp.row(0), log_stocks_of(steady)};
  for (const GridShape shape : all_grids()) {
    const RankGrid grid(Communicator::world(), shape.countries, shape.years);
    sectors::SectorSystem system(grid, problem);
    INFO("seed " << seed << " on " << shape.countries << "x" << shape.years);
    check_derivatives(system, sectors::stay_at(system.layout(), problem, &steady));
  }
}

TEST_CASE("one transposed solve, after the solve has ended, gives the slope that solving again does", "[derivatives]") {
  const WorldData data = synthetic_sector_world(7, 3, 1);
  const bool slow = GENERATE(false, true);
  // Nothing of a solve is left when this returns, but the system of its last path.
  const auto solved_with = [&](double tariff, GridShape shape) {
    Experiment asked = experiment("imbalances", sector_shocks(), 23);
    asked.parameters.frictions = {slow, slow, slow};
    asked.shocks.pop_back();
    asked.shocks[1].size += tariff;
    asked.solver.tolerance = 1e-12;
    SolvedSystem path;
    const auto keep = [&](SolvedSystem solved) { path = solved.name == "path" ? std::move(solved) : path; };
    solve(Communicator::world(), data, asked, shape, {.solved = keep});
    return path;
  };
  for (const GridShape shape : all_grids()) {
    constexpr double change = 1e-4;
    const SolvedSystem at = solved_with(0, shape), above = solved_with(change, shape),
                       below = solved_with(-change, shape);
    const Buffer slopes = noise_like(at.x, 2);
    at.system->factor();
    const TransposedSolution transposed = solve_transposed(*at.system, slopes, 1e-10);
    const auto errors_weighted = [&](const SolvedSystem& other) {
      Buffer errors(at.x.size());
      other.system->evaluate(at.x.data(), errors.data());
      return inner_product(transposed.multipliers, errors);
    };
    INFO("on " << shape.countries << "x" << shape.years);
    const double by_solving = inner_product(slopes, above.x) - inner_product(slopes, below.x);
    CHECK(errors_weighted(below) - errors_weighted(above) == Approx(by_solving).epsilon(1e-5));
    CHECK(std::abs(by_solving) > change / 10);
    CHECK(transposed.krylov_iterations < 40);
    CHECK_THROWS_AS(solve_transposed(*at.system, Buffer(slopes.size(), NAN), 1e-10), NoSolution);
  }
}

TEST_CASE("routes that change every year are tabulated as each year's own", "[derivatives]") {
  const Parameters parameters;
  const Economy economy = calibrate(without_deficits(synthetic_sector_world(7, 3, 2)), parameters);
  std::vector<Shock> shocks = sector_shocks();
  shocks.push_back(
      {{.start = 20, .phase_in = 15}, {.importers = {5}, .exporters = {1, 2}}, "slow", ShockKind::tariff, 0.4});
  const Problem problem{parameters, Rules(parameters), economy, Timeline(economy, shocks), 1, 45};
  const auto duty = [](const sectors::Route& route) { return route.access * route.tariff; };
  const std::array formulas{sectors::RouteTable::for_each_route(duty)};
  for (const GridShape shape : all_grids()) {
    const sectors::Layout layout = sectors::layout_of({Communicator::world(), shape.countries, shape.years}, problem);
    const auto table =
        sectors::RouteTable::tabulate(layout, problem, sectors::regimes_of(layout, problem), formulas)[0];
    int wrong = 0;
    for (int s = 0; s < 3; ++s) {
      RoutesInto routes(*economy.sectors, problem.timeline, s);
      for (const int i : layout.countries) {
        for (const int t : layout.years) {
          routes.update(i, t + 1);
          for (int j = 0; j < 7; ++j) {
            wrong += table->at(s, i - layout.countries.first, j, t - layout.years.first) !=
                     duty({.access = routes.access()[j], .tariff = routes.tariff()[j]});
          }
        }
      }
    }
    CHECK(wrong == 0);
  }
}

TEST_CASE("a benchmark whose shares of inputs have moved is refused", "[known]") {
  SectorEconomy economy = *calibrate(without_deficits(synthetic_sector_world(4, 3, 1)), {}).sectors;
  CHECK_NOTHROW(sectors::require_shares_fit(economy));
  std::swap(economy.use_shares[2](1, 0), economy.use_shares[2](1, 2));
  CHECK_THROWS_WITH(sectors::require_shares_fit(economy), Catch::Contains("shares of inputs"));
}

TEST_CASE("every rank grid gives the sector model's results on one rank", "[grids]") {
  Experiment blockaded = experiment("baseline", sector_shocks(), 17);
  blockaded.shocks.push_back({{.start = 5, .end = 7}, {.countries = {1, 2}}, "blockade", ShockKind::autarky_bloc});
  const Experiment cheaper = experiment("imbalances", {{.kind = ShockKind::cost, .size = -0.1}}, 2);
  // The third has enough markets for its one-year problems to be spread too.
  const std::vector<std::pair<WorldData, Experiment>> cases{
      {synthetic_sector_world(7, 3, 1), experiment("imbalances", sector_shocks(), 23)},
      {without_deficits(synthetic_sector_world(5, 4, 2)), blockaded},
      {synthetic_sector_world(51, 16, 3), cheaper},
      {synthetic_sector_world(2, 1, 4), cheaper}};
  for (const auto& [data, asked] : cases) {
    const Solution alone = solve_alone(data, asked);
    for (const GridShape shape : all_grids()) {
      Solution spread = solve(Communicator::world(), data, asked, shape);
      INFO(data.countries() << " countries on " << shape.countries << "x" << shape.years);
      CHECK(largest_gap(spread.welfare, alone.welfare) < 1e-7);
      CHECK(spread.statistics.newton_steps <= alone.statistics.newton_steps + 1);
      if (!Communicator::world().is_root()) continue;
      for (const SectorField& field : sector_fields()) {
        CHECK(largest_gap((spread.outcome.path.sectors.*field.table).values(),
                          (alone.outcome.path.sectors.*field.table).values()) < 1e-8);
      }
    }
  }
}

TEST_CASE("a sector solve that is stopped at every step goes on, on another grid", "[grids]") {
  const WorldData data = synthetic_sector_world(5, 3, 1);
  Experiment asked = experiment("imbalances", sector_shocks(), 20);
  const bool slow = GENERATE(false, true);
  asked.parameters.frictions = {slow, slow, slow};
  const std::vector<GridShape> grids = all_grids();
  SolveState saved;
  for (std::size_t stops = 0;; ++stops) {
    REQUIRE(stops < 30);
    const SolveState resume = std::exchange(saved, {});
    const SolveHooks hooks{.pause = [] { return Pause::save_and_stop; },
                           .save = [&](const Communicator& /*holders*/, const SolveState& state) { saved = state; },
                           .resume = &resume};
    try {
      const Solution solution = solve(Communicator::world(), data, asked, grids[stops % grids.size()], hooks);
      CHECK(stops >= 4);
      CHECK(largest_gap(solution.welfare, solve_alone(data, asked).welfare) < 1e-7);
      return;
    } catch (const Interrupted&) {
      continue;
    }
  }
}

}  // namespace
}  // namespace dyntrade::test
