// Surprises, starting positions, closures, the horizon and the checks on an experiment, which all dynamic models share.

#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "dynamics/model/horizon.hpp"
#include "support/solving.hpp"

namespace dyntrade::test {
namespace {

TEST_CASE("a surprise that changes nothing leaves the path alone, even during a blockade", "[shocks]") {
  const int seed = GENERATE(range(0, 20));
  const int year = GENERATE(3, 6);
  const WorldData data = synthetic_world(6, seed);
  Experiment asked{random_parameters(seed, 5), mixed_shocks(), {}, {.horizon = 40}};
  const Solution plain = solve_alone(data, asked);
  asked.shocks.push_back({{.start = year, .announced = year}, {}, "", ShockKind::cut, 0});
  const Solution surprised = solve_alone(data, asked);
  INFO("seed " << seed << ", year " << year);
  CHECK(largest_gap(surprised.welfare, plain.welfare) < 1e-6);
  CHECK(largest_gap(surprised.outcome.path.assets.values(), plain.outcome.path.assets.values()) < 1e-8);
  CHECK(largest_gap(surprised.outcome.path.interest_rate.values(), plain.outcome.path.interest_rate.values()) < 1e-8);
}

TEST_CASE("a surprise from the steady state is the same shock, later", "[shocks]") {
  const WorldData data = synthetic_world(5, 3);
  const Solution now = solve_alone(data, experiment("imbalances", {cut(0.5)}, 100));
  const Solution later =
      solve_alone(data, experiment("imbalances", {{{.start = 11, .announced = 11}, {}, "", ShockKind::cut, 0.5}}, 110));
  for (int i = 0; i < 5; ++i) {
    CHECK(later.outcome.path.consumption(9, i) == Approx(now.initial_steady_state.consumption(0, i)).epsilon(1e-9));
    CHECK(later.outcome.path.consumption(30, i) == Approx(now.outcome.path.consumption(20, i)).epsilon(1e-9));
    const double power = 1 - 1 / 0.67;
    const double mix = 1 + std::pow(0.96, 10) * (std::pow(1 + now.welfare.dynamic_gain[i] / 100, power) - 1);
    CHECK(later.welfare.dynamic_gain[i] == Approx(100 * (std::pow(mix, 1 / power) - 1)).epsilon(1e-8));
  }
}

TEST_CASE("a tariff falls on the goods that the importer buys from the exporter", "[shocks]") {
  const Shock tariff{{}, {.routes = {{.importer = 1, .exporter = 0, .size = 0.3}}}, "", ShockKind::tariff};
  const Paths steady = solve_alone(synthetic_world(3, 1), experiment("baseline", {tariff}, 5)).outcome.steady_state;
  CHECK(steady.tariff_revenue(0, 1) > 0);
  CHECK(steady.tariff_revenue(0, 0) == 0);
}

TEST_CASE("away from the steady state, gains are measured against the path without shocks", "[shocks]") {
  const WorldData data = synthetic_world(3, 4);
  Experiment asked = experiment("imbalances", {{.kind = ShockKind::productivity_consumption, .size = 0.1}});
  asked.initial = {.capital_from_data = true, .capital_multiple = {0.8, 1, 1.1}, .assets = {0.001, -0.001, 0}};
  const Solution solution = solve_alone(data, asked);
  REQUIRE(solution.no_shock);
  const std::vector<double> ten(3, 10.0);
  CHECK(largest_gap(solution.welfare, {ten, ten, ten}) < 1e-7);
  const Paths& steady = solution.initial_steady_state;
  CHECK(solution.outcome.path.capital(0, 0) * steady.price_investment(0, 0) / steady.gdp(0, 0) ==
        Approx(0.8 * data.capital[0] * data.price_investment[0] / data.gdp_nominal[0]).epsilon(1e-12));
  CHECK(solution.outcome.path.assets(0, 1) == -0.001);
}

TEST_CASE("the stationary closures reach their long runs", "[shocks]") {
  const WorldData data = synthetic_world(5, 5);
  const Solution balanced = solve_alone(data, experiment("adjustment", {cut(0.5)}));
  Experiment asked = experiment("imbalances", {cut(0.5)}, 900);
  asked.parameters.closure = GENERATE(Closure::portfolio_cost, Closure::debt_elastic, Closure::uzawa);
  const Solution solution = solve_alone(data, asked);
  const Paths& steady = solution.outcome.steady_state;
  CHECK_THAT(solution.outcome.path.final_capital, Catch::Matchers::Approx(steady.final_capital).epsilon(1e-5));
  CHECK(largest_gap(solution.outcome.path.final_assets, steady.final_assets) < 1e-5);
  const std::vector<double>& gains = solution.welfare.steady_state_gain;
  if (asked.parameters.closure == Closure::uzawa) {
    CHECK(std::ranges::max(gains) - std::ranges::min(gains) < 1e-8);
    CHECK(mentions(solution.warnings, "Uzawa"));
  } else {
    CHECK(largest_gap(gains, balanced.welfare.steady_state_gain) < 1e-8);
  }
}

TEST_CASE("a cut can be sized by the trade that it brings", "[shocks]") {
  const char* name = GENERATE("baseline", "imbalances");
  const double target = GENERATE(20.0, 70.0);
  const Solution solution = solve_alone(synthetic_world(8, 1), experiment(name, {{.trade_to_gdp = target}}));
  const Solution again =
      solve_alone(synthetic_world(8, 1), experiment(name, {cut(solution.experiment.shocks[0].size)}));
  CHECK(again.outcome.steady_state.trade_to_gdp(0) == Approx(target).margin(1e-6));
  CHECK_THROWS_WITH(solve_alone(synthetic_world(8, 1), experiment(name, {{.trade_to_gdp = 500}})),
                    Catch::Contains("out of reach"));
}

TEST_CASE("experiments that do not fit together are refused with the mend", "[shocks]") {
  using Catch::Contains;
  const WorldData data = synthetic_world(3, 1);
  const auto with_assets = [](Experiment asked, std::vector<double> assets) {
    asked.initial.assets = std::move(assets);
    return asked;
  };
  const Shock closure{{}, {.countries = {0}}, "", ShockKind::autarky_each};
  Shock sudden = closure;
  sudden.start = sudden.announced = 5;
  CHECK_THROWS_WITH(
      solve_alone(data, experiment("baseline", {{{.start = 15, .phase_in = 10}, {}, "", ShockKind::cut, 0.5}}, 20)),
      Contains("at least 25"));
  CHECK_THROWS_WITH(solve_alone(data, with_assets(experiment("imbalances", {}), {0.02, -0.01, 0})),
                    Contains("sum to 0.01"));
  CHECK_THROWS_WITH(solve_alone(data, with_assets(experiment("baseline", {}), {0.01, -0.01, 0})),
                    Contains("balanced trade"));
  CHECK_THROWS_WITH(solve_alone(data, with_assets(experiment("imbalances", {closure}), {0.01, -0.01, 0})),
                    Contains("C0000 would enter"));
  CHECK_THROWS_WITH(solve_alone(data, experiment("imbalances", {cut(0.5), sudden})),
                    Contains("permanent autarky in year 5"));
  const Shock subsidy{.kind = ShockKind::tariff, .size = -0.6};
  CHECK_THROWS_WITH(solve_alone(data, experiment("baseline", {subsidy, subsidy})), Contains("add up to -1.2"));
  const Shock strangers{
      {}, {.countries = {country("ARM"), country("BLZ"), country("STP")}}, "", ShockKind::autarky_bloc};
  CHECK_THROWS_WITH(solve_alone(world2011(), experiment("baseline", {strangers})), Contains("no chain of flows"));
  CHECK(mentions(solve_alone(world2011(), experiment("fixed-rate", {cut(1)}, 3)).warnings, "opens 2115 routes"));
}

TEST_CASE("settings that will not do what they seem to draw a warning", "[shocks]") {
  const auto warnings = [](const Experiment& asked) {
    return check_experiment(calibrate(world2011(), asked.parameters), asked);
  };
  CHECK(mentions(warnings(experiment("baseline", {cut(0.99999999)})), "opens 2115 routes"));
  CHECK(mentions(warnings(experiment("baseline", {cut(0.9999), cut(0.9999)})), "opens 2115 routes"));
  CHECK(warnings(experiment("baseline", {cut(0.999)})).empty());
  CHECK(mentions(warnings(experiment("baseline", {{{.phase_in = 10, .end = 3}, {}, "", ShockKind::cut, 0.5}})),
                 "at 30% of its size"));
  CHECK(warnings(experiment("baseline", {{{.phase_in = 10, .end = 10}, {}, "", ShockKind::cut, 0.5}})).empty());

  Experiment asked = experiment("imbalances", {cut(0.5)});
  asked.parameters.portfolio_cost = 0.1;
  CHECK(mentions(warnings(asked), "model.portfolio_cost has no effect"));
  asked.parameters.closure = Closure::portfolio_cost;
  CHECK(warnings(asked).empty());
  asked.parameters.eta = 1;
  asked.parameters.theta = 0.5;
  CHECK(mentions(warnings(asked), "about 1e-04 of its exporter's home share"));
}

TEST_CASE("a horizon draws a warning unless it is long enough, and the one advised is", "[shocks]") {
  const int seed = GENERATE(range(0, 40));
  const WorldData data = synthetic_world(6, seed);
  Experiment asked{random_parameters(seed, 5),
                   seed % 3 == 0 ? mixed_shocks() : std::vector{cut(seed % 3 == 1 ? 0.7 : -0.3)},
                   {},
                   {.horizon = 900}};
  const Welfare truth = solve_alone(data, asked).welfare;
  for (const int horizon : {13, 30, 60, 100, 150}) {
    asked.solver.horizon = horizon;
    Solution solution = solve_alone(data, asked);
    if (const auto shortfall = horizon_shortfall(asked, solution.initial_steady_state, solution.outcome)) {
      CHECK(mentions(solution.warnings, "solver.horizon = " + std::to_string(shortfall->horizon)));
      asked.solver.horizon = shortfall->horizon;
      solution = solve_alone(data, asked);
    }
    INFO("seed " << seed << ", from " << horizon << " years to " << asked.solver.horizon);
    CHECK_FALSE(mentions(solution.warnings, "too short"));
    CHECK(largest_gap(solution.welfare, truth) < harmless_horizon_error);
    // A half-life that the horizon leaves in doubt is left out.
    for (std::size_t i = 0; i < truth.half_life.size(); ++i) {
      const double half_life = solution.welfare.half_life[i];
      if (!std::isnan(half_life)) CHECK(half_life == Approx(truth.half_life[i]).margin(0.05));
    }
  }
}

TEST_CASE("half-lives are left out where a small shock lets a short horizon do for the gains", "[shocks]") {
  const WorldData data = synthetic_world(6, 1);
  Experiment asked = experiment(GENERATE("adjustment", "imbalances"), {cut(0.002)}, 900);
  const Welfare truth = solve_alone(data, asked).welfare;
  asked.solver.horizon = 50;
  const Welfare early = solve_alone(data, asked).welfare;
  CHECK(largest_gap(early, truth) < harmless_horizon_error);
  CHECK(std::ranges::any_of(early.half_life, [](double years) { return std::isnan(years); }));
  for (int i = 0; i < data.countries(); ++i) {
    CHECK_FALSE(std::abs(early.half_life[i] - truth.half_life[i]) > harmless_half_life_error);
  }
  asked.solver.horizon = 300;
  CHECK(largest_gap(solve_alone(data, asked).welfare.half_life, truth.half_life) < harmless_half_life_error);
}

TEST_CASE("the horizon warning allows for Uzawa households that grow patient", "[shocks]") {
  Experiment asked = experiment("imbalances", {cut(-1)}, 600);
  asked.parameters.closure = Closure::uzawa;
  asked.parameters.uzawa_elasticity = 0.3;
  const Welfare truth = solve_alone(world2011(), asked).welfare;
  asked.solver.horizon = 150;
  const Solution solution = solve_alone(world2011(), asked);
  CHECK(largest_gap(solution.welfare, truth) > harmless_horizon_error);
  CHECK(mentions(solution.warnings, "too short"));
}

}  // namespace
}  // namespace dyntrade::test
