// The solver's parts, on every rank grid that the ranks in use allow.

#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "dynamics/model/horizon.hpp"
#include "dynamics/solve/steady_states.hpp"
#include "growth/solve/first_guess.hpp"
#include "growth/solve/growth_solver.hpp"
#include "growth/solve/stacked_system.hpp"
#include "newton/newton.hpp"
#include "support/solving.hpp"
#include "support/traffic_counter.hpp"

namespace dyntrade::test {
namespace {

TEST_CASE("the Jacobian matches central differences", "[derivatives]") {
  const int seed = GENERATE(range(0, 26));
  const Parameters parameters = random_parameters(seed, 5);
  const Economy economy = calibrate(synthetic_world(11, seed), parameters);
  const Paths steady = solve_steady_state(Communicator::self(), economy, parameters);
  Problem problem{parameters,        Rules(parameters),    economy, Timeline(economy, mixed_shocks()), 1, 13,
                  steady.gdp.row(0), log_stocks_of(steady)};
  if (seed >= 20) {
    problem.rules.stationary = true;
    problem.rules.fix_investment_share(0.2);
    problem.rules.saving =
        std::array{SavingRule::balanced, SavingRule::given_marginal_utility, SavingRule::given_consumption}[seed % 3];
  }
  const UnknownsAt centre = stay_at(steady, problem.rules);
  for (const GridShape shape : all_grids()) {
    const RankGrid grid(Communicator::world(), shape.countries, shape.years);
    const Layout layout(grid, 11, problem.years);
    StackedSystem system(layout, problem);
    const auto along = [&](double base, double length) {
      return layout.fill([&](int row, int i) {
        Unknowns x = centre(row, i);
        if (row % 3 == 1 && problem.rules.investment == InvestmentRule::irreversible) x[unknown::investment] = -0.2;
        for (int u = 0; u < unknown::count; ++u)
          x[u] = base * (x[u] + 0.05 * noise(row, i, u, 0)) + length * noise(row, i, u, 1);
        return x;
      });
    };
    constexpr double length = 1e-6;
    const Buffer x = along(1, 0);
    Buffer above(x.size()), below(x.size()), exact(x.size());
    system.evaluate(along(1, length).data(), above.data());
    system.evaluate(along(1, -length).data(), below.data());
    system.evaluate(x.data(), exact.data());
    system.differentiate(along(0, 1).data(), exact.data());
    for (std::size_t i = 0; i < x.size(); ++i) above[i] = (above[i] - below[i]) / (2 * length);
    INFO("seed " << seed << " on " << shape.countries << "x" << shape.years);
    CHECK(largest_gap(above, exact) < 1e-7);
    CHECK(Communicator::world().max(std::ranges::max(exact)) > 1);
  }
}

TEST_CASE("every grid gives the one-rank gains in as many iterations", "[grids]") {
  Experiment mixed = experiment("imbalances", mixed_shocks(), 31);
  mixed.initial = {.capital_from_data = true, .assets = std::vector<double>(13, 0.0)};
  mixed.initial.assets[1] = 1e-4;
  mixed.initial.assets[5] = -1e-4;
  const std::vector<std::pair<WorldData, Experiment>> cases{
      {world2011(), experiment("imbalances", {cut(0.55)})},
      {synthetic_world(13, 1), mixed},
      {synthetic_world(13, 2), experiment("baseline", mixed_shocks(), 13)},
      {synthetic_world(9, 3), experiment("baseline", {{.kind = ShockKind::autarky_each}}, 30)},
      {synthetic_world(410, 4), experiment("imbalances", {cut(0.3)}, 7)},  // enough for steady states to be spread too
      {synthetic_world(2, 5), experiment("imbalances", {cut(0.5)}, 3)},
      {synthetic_world(1, 6), experiment("adjustment", {{.kind = ShockKind::population, .size = 0.1}}, 1)}};
  for (const auto& [data, asked] : cases) {
    const Solution alone = solve_alone(data, asked);
    std::vector<GridShape> shapes = all_grids();
    shapes.emplace_back();
    for (const GridShape shape : shapes) {
      const Solution spread = solve(Communicator::world(), data, asked, shape);
      INFO(data.countries() << " countries on " << shape.countries << "x" << shape.years);
      CHECK(largest_gap(spread.welfare, alone.welfare) < 1e-7);
      CHECK(spread.statistics.newton_steps == alone.statistics.newton_steps);
      CHECK(std::abs(spread.statistics.krylov_iterations - alone.statistics.krylov_iterations) <= 1);
      if (Communicator::world().is_root()) {
        CHECK(largest_gap(spread.outcome.path.assets.values(), alone.outcome.path.assets.values()) < 1e-9);
      }
    }
  }
  CHECK_THROWS_AS(solve(Communicator::world(), cases[1].first, mixed, {5, 1}), InputError);
}

TEST_CASE("the paper's algorithm gives the same gains on any ranks", "[grids]") {
  Experiment asked = experiment("fixed-rate", {cut(0.3)}, 20);
  asked.parameters.closure = Closure::bond;
  asked.solver.method = Method::tatonnement;
  const WorldData data = synthetic_world(11, 1);
  for (const GridShape shape : all_grids()) {
    CHECK(largest_gap(solve(Communicator::world(), data, asked, shape).welfare, solve_alone(data, asked).welfare) <
          1e-7);
  }
}

TEST_CASE("an iteration sends what the cost model says", "[grids]") {
  const ProblemSize size{93, 30, GENERATE(true, false)};
  for (const GridShape shape : all_grids()) {
    const Traffic counted = count_one_iteration(Communicator::world(), size, shape);
    const Traffic modelled = iteration_traffic(size, shape, kernels().width);
    CHECK(counted.messages == modelled.messages);
    CHECK(counted.bytes == modelled.bytes);
  }
}

TEST_CASE("a path too long for 32-bit counts is refused before anything is allocated", "[trust]") {
  CHECK_THROWS_WITH(solve(Communicator::world(), synthetic_world(400, 1), experiment("imbalances", {}, 100'000)),
                    Catch::Contains("use at most 83886"));
}

TEST_CASE("iterations stay flat in countries and years", "[trust]") {
  const auto iterations = [](int countries, int years) {
    return solve(Communicator::world(), synthetic_world(countries, 1), experiment("imbalances", {cut(0.55)}, years))
        .statistics.krylov_iterations;
  };
  const int few = iterations(30, 60);
  CHECK(iterations(300, 60) <= few + 3);
  CHECK(iterations(30, 600) <= few + 3);
}

TEST_CASE("continuation takes over from a Newton's method that fails", "[trust]") {
  const WorldData data = synthetic_world(7, 2);
  Experiment asked = experiment("imbalances", {cut(0.9)}, 40);
  const Solution direct = solve_alone(data, asked);
  REQUIRE(direct.statistics.continuation_steps == 0);
  asked.solver.max_newton_steps = 3;
  const Solution walked = solve(Communicator::world(), data, asked, all_grids().back());
  CHECK(walked.statistics.continuation_steps > 0);
  CHECK(largest_gap(walked.welfare, direct.welfare) < 1e-7);
}

TEST_CASE("a problem with no solution names the share reached and the worst equation", "[trust]") {
  using Catch::Contains;
  const WorldData data = synthetic_world(3, 2);
  Experiment asked = experiment("imbalances", {}, 30);
  asked.initial.assets = {-50, 50, 0};  // more than the debtor could ever earn
  CHECK_THROWS_WITH(solve(Communicator::world(), data, asked),
                    Contains("Continuation reached") && Contains("equation of C000") && Contains(" in year "));
  asked = experiment("imbalances", {cut(0.5)}, 30);
  asked.solver.tolerance = 1e-18;
  CHECK_THROWS_WITH(solve(Communicator::world(), data, asked), Contains("raise solver.tolerance"));
}

TEST_CASE("a tolerance that leaves an error in a printed gain draws a warning", "[trust]") {
  Experiment asked = experiment("imbalances", {cut(0.55)});
  const Welfare truth = solve_alone(world2011(), asked).welfare;
  asked.solver.tolerance = 1e-2;
  const Solution loose = solve(Communicator::world(), world2011(), asked);
  CHECK(mentions(loose.warnings, "solver.tolerance = 0.01 is loose"));
  CHECK(largest_gap(loose.welfare, truth) < 100 * loose.statistics.residual);
  asked.solver.tolerance = 1e-6;
  const Solution advised = solve(Communicator::world(), world2011(), asked);
  CHECK(advised.warnings.empty());
  CHECK(largest_gap(advised.welfare, truth) < harmless_horizon_error);
}

TEST_CASE("the numeraire cannot hide assets that no one owes", "[trust]") {
  const Parameters parameters;
  const Economy economy = calibrate(synthetic_world(3, 1), parameters);
  const Paths steady = solve_steady_state(Communicator::self(), economy, parameters);
  const auto problem = [&](double /*share*/) {
    return Problem{parameters,        Rules(parameters),     economy,     Timeline(economy, {}), 1, 9,
                   steady.gdp.row(0), log_stocks_of(steady), {1e-3, 0, 0}};
  };
  const SolveHooks hooks;
  GrowthSolver solver(Communicator::world(), 3, {}, {1, 1}, hooks);
  CHECK_THROWS_WITH(solver.solve_path({"path", problem, &steady, &steady}), Catch::Contains("are out by 0.001"));
}

TEST_CASE("NaN never counts as converged", "[trust]") {
  const Parameters parameters;
  const Economy economy = calibrate(synthetic_world(5, 1), parameters);
  const Paths steady = solve_steady_state(Communicator::self(), economy, parameters);
  Problem problem{parameters,        Rules(parameters),    economy, Timeline(economy, {}), 1, 6,
                  steady.gdp.row(0), log_stocks_of(steady)};
  problem.wealth = {0, 0, 0, NAN, 0};  // spoils one equation, and every other is met
  const RankGrid grid(Communicator::world(), Communicator::world().size(), 1);
  const Layout layout(grid, 5, 6);
  StackedSystem system(layout, problem);
  Buffer x = layout.fill(stay_at(steady, problem.rules));
  const AttemptResult result = newton(system, x, {});
  CHECK_FALSE(result.converged);
  CHECK(result.worst == "the budget equation of C0003 in year 1, which is not a number");
}

TEST_CASE("a solve stopped at every step ends where a clean one does", "[trust]") {
  const WorldData data = synthetic_world(7, 3);
  Experiment asked = experiment("imbalances", mixed_shocks(), 30);
  asked.shocks[0].size = 0.9;
  const Solution clean = solve_alone(data, asked);
  asked.solver.max_newton_steps = GENERATE(3, 25);
  const int steps_between_stops = GENERATE(1, 5);
  SolveState saved;
  int stops = 0;
  for (bool done = false; !done; ++stops) {
    REQUIRE(stops < 100);
    const SolveState resume = std::exchange(saved, {});
    int steps = 0;
    const SolveHooks hooks{.pause = [&] { return ++steps == steps_between_stops ? Pause::save_and_stop : Pause::none; },
                           .save = [&](const Communicator& /*holders*/, const SolveState& state) { saved = state; },
                           .resume = &resume};
    try {
      const Solution resumed =
          solve(Communicator::world(), data, asked, all_grids()[stops % all_grids().size()], hooks);
      CHECK(largest_gap(resumed.welfare, clean.welfare) < 1e-7);
      done = true;
    } catch (const Interrupted&) {
    }
  }
  CHECK(stops > 1);
}

TEST_CASE("an earlier result is a good first guess, and a useless one does no harm", "[trust]") {
  const WorldData data = synthetic_world(7, 3);
  const Experiment asked = experiment(GENERATE("baseline", "imbalances"), {cut(0.5)}, 40);
  const Solution first = solve_alone(data, asked);
  Paths guess = first.outcome.path;
  CHECK(solve(Communicator::world(), data, asked, {}, {.first_guess = &guess}).statistics.newton_steps <= 1);
  guess.consumption(3, 3) = -1;
  CHECK(largest_gap(solve(Communicator::world(), data, asked, {}, {.first_guess = &guess}).welfare, first.welfare) <
        1e-7);
}

}  // namespace
}  // namespace dyntrade::test
