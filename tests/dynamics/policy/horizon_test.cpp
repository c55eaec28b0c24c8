// The horizon warning and half-lives under frictions, against much longer paths.

#include "dynamics/model/horizon.hpp"

#include "dynamics/policy/policy.hpp"
#include "support/solving.hpp"

namespace dyntrade::test {
namespace {

TEST_CASE("under frictions a horizon draws a warning unless it is long enough, and the one advised is", "[horizon]") {
  const int seed = GENERATE(range(0, 12));
  const WorldData data = synthetic_sector_world(4, 3, seed);
  const std::array<Parameters, 4> slow{
      {{.frictions = {true, true, true}},
       {.frictions = {.sourcing = true}, .switching = 0.01},
       {.frictions = {.labour = true}, .labour_turnover = 0.02, .labour_mu = 0.3},
       {.mu = 0.3, .frictions = {.sourcing = true, .capital = true}, .switching = 0.02}}};
  const std::array<Shock, 3> shocks{{{{}, {.importers = {0, 1}, .sectors = {0}}, "war", ShockKind::tariff, 0.5},
                                     {{.end = 8}, {}, "crisis", ShockKind::cost, 0.3},
                                     {{}, {.countries = {1}, .sectors = {1}}, "boom", ShockKind::productivity, 0.1}}};
  Experiment asked{slow[seed % 4], {shocks[seed % 3]}, {}, {.horizon = 450}};
  if (seed >= 8) asked.parameters.closure = Closure::balanced;
  const Welfare truth = solve_alone(data, asked).welfare;
  for (const int horizon : {30, 80}) {
    CAPTURE(seed, horizon);
    asked.solver.horizon = horizon;
    const Solution solution = solve_alone(data, asked);
    const auto shortfall = horizon_shortfall(asked, solution.initial_steady_state, solution.outcome);
    CHECK(largest_gap(solution.welfare, truth) < (shortfall ? shortfall->error : harmless_horizon_error));
    for (int i = 0; i < data.countries(); ++i)
      CHECK_FALSE(std::abs(solution.welfare.half_life[i] - truth.half_life[i]) > harmless_half_life_error);
    if (horizon == 80) check_verifies(solution);
    if (!shortfall) continue;
    asked.solver.horizon = shortfall->horizon;
    const Solution advised = solve_alone(data, asked);
    CHECK_FALSE(mentions(advised.warnings, "too short"));
    CHECK(largest_gap(advised.welfare, truth) < harmless_horizon_error);
  }
}

TEST_CASE("trade that has not settled draws the warning by itself, and an overshoot has no half-life", "[horizon]") {
  const Experiment asked{
      {.frictions = {.sourcing = true}}, {{{}, {}, "opening", ShockKind::cost, -0.05}}, {}, {.horizon = 200}};
  const Solution solution = solve_alone(synthetic_sector_world(4, 3, 1), asked);
  const auto half_life_of = [&](const Outcome& outcome) {
    std::vector<double> years = measure_welfare(asked.parameters, solution.initial_steady_state, outcome, {}).half_life;
    drop_unsettled_half_lives(asked, outcome, years);
    return years[0];
  };
  CHECK(half_life_of(solution.outcome) < 50);
  Outcome overshot = solution.outcome;
  overshot.path.capital(60, 0) = std::lerp(overshot.path.capital(0, 0), overshot.steady_state.capital(0, 0), 1.6);
  CHECK(std::isnan(half_life_of(overshot)));

  CHECK(!horizon_shortfall(asked, solution.initial_steady_state, solution.outcome));
  Outcome unsettled = solution.outcome;
  unsettled.steady_state.sectors.imports(0, 0) += 0.5 * unsettled.steady_state.gdp(0, 0);
  CHECK(horizon_shortfall(asked, solution.initial_steady_state, unsettled));
}

}  // namespace
}  // namespace dyntrade::test
