// Identities and closed forms on seeded random economies.

#include <numeric>

#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "support/solving.hpp"

namespace dyntrade::test {
namespace {

double total(std::span<const double> values) { return std::reduce(values.begin(), values.end()); }

/// −d ln y / d ln π_ii, through productivity alone and with capital's response.
double productivity_elasticity(const Parameters& p) { return (1 - p.nu_c) / (p.theta * p.nu_m); }
double long_run_elasticity(const Parameters& p) {
  return productivity_elasticity(p) + p.alpha * (1 - p.nu_x) / ((1 - p.alpha) * p.theta * p.nu_m);
}

TEST_CASE("the world's accounts add up in every year", "[properties]") {
  const int seed = GENERATE(range(0, 40));
  const Solution solution = solve_alone(synthetic_world(1 + seed % 11, seed),
                                        {random_parameters(seed, 5), {cut(0.4)}, {}, {.horizon = 1 + 3 * seed}});
  const Paths& path = solution.outcome.path;
  double worst = 0;
  for (int t = 0; t < path.years(); ++t) {
    worst = std::max({worst, std::abs(total(path.gdp.row(t)) - 1), std::abs(total(path.net_exports.row(t))),
                      std::abs(total(path.assets.row(t)))});
  }
  INFO("seed " << seed);
  CHECK(worst < 1e-8);
  CHECK(std::abs(total(solution.outcome.steady_state.net_exports.row(0))) < 1e-9);
}

TEST_CASE("steady-state and static gains follow from the home share", "[properties]") {
  const int seed = GENERATE(range(0, 12));
  const Parameters p = random_parameters(seed, 1);
  const Solution solution =
      solve_alone(synthetic_world(2 + seed, seed), {p, {cut(0.1 * seed - 0.35)}, {}, {.horizon = 10}});
  const Paths& before = solution.initial_steady_state;
  for (int i = 0; i < before.countries(); ++i) {
    const double long_run = solution.outcome.steady_state.home_share(0, i) / before.home_share(0, i);
    const double at_once = solution.outcome.fixed_capital.home_share(0, i) / before.home_share(0, i);
    CHECK(solution.welfare.steady_state_gain[i] ==
          Approx(100 * (std::pow(long_run, -long_run_elasticity(p)) - 1)).epsilon(1e-7));
    CHECK(solution.welfare.static_gain[i] ==
          Approx(100 * (std::pow(at_once, -productivity_elasticity(p)) - 1)).epsilon(1e-7));
    CHECK(before.investment(0, i) == Approx(p.delta * before.capital(0, i)).epsilon(1e-10));
    CHECK(before.rental_rate(0, i) / before.price_investment(0, i) ==
          Approx((1 / p.beta - 1) / p.mu + p.delta).epsilon(1e-10));
  }
}

TEST_CASE("a closed economy with log utility and full depreciation saves alpha times beta", "[properties]") {
  Experiment asked = experiment("baseline", {});
  asked.parameters.sigma = 1;
  asked.parameters.delta = 1;
  asked.parameters.closure = GENERATE(Closure::balanced, Closure::bond);
  asked.initial.capital_multiple = {0.3};
  const Paths path = solve_alone(synthetic_world(1, 1), asked).outcome.path;
  for (int t = 0; t < 20; ++t)
    CHECK(path.price_investment(t, 0) * path.investment(t, 0) == Approx(0.33 * 0.96).epsilon(1e-9));
}

TEST_CASE("calibrating to a steady state returns its economy", "[properties]") {
  const int seed = GENERATE(range(0, 8));
  const Parameters p = random_parameters(seed);
  WorldData data = synthetic_world(3 + seed, seed);
  data.iso[1] = "USA";
  const Economy economy = calibrate(data, p);
  const Paths steady = solve_steady_state(Communicator::self(), economy, p);
  for (int i = 0; i < data.countries(); ++i) {
    data.gdp_ppp[i] = steady.gdp(0, i) / steady.price_consumption(0, i);
    data.price_consumption[i] = steady.price_consumption(0, i);
    data.price_investment[i] = steady.price_investment(0, i);
    data.price_intermediates[i] = steady.price_intermediates(0, i);
    for (int j = 0; j < data.countries(); ++j) {
      const double cost = economy.iceberg(i, j) * steady.price_intermediates(0, j) / steady.price_intermediates(0, i);
      data.flows(i, j) = steady.intermediates_used(0, i) * steady.home_share(0, j) * std::pow(cost, -p.theta);
    }
  }
  const Economy again = calibrate(data, p);
  CHECK(largest_gap(again.iceberg.values(), economy.iceberg.values()) < 1e-8);
  for (const auto member :
       {&Fundamentals::technology, &Fundamentals::productivity_consumption, &Fundamentals::productivity_investment}) {
    CHECK_THAT(again.fundamentals.*member, Catch::Matchers::Approx(economy.fundamentals.*member).epsilon(1e-8));
  }
}

TEST_CASE("gains depend neither on the order of countries nor on units", "[properties]") {
  const int seed = GENERATE(range(0, 10));
  const WorldData data = synthetic_world(3 + seed, seed);
  const int countries = data.countries();
  WorldData other = data;
  const auto reversed = [](std::vector<double>& values, double unit) {
    std::ranges::reverse(values);
    for (double& value : values) value *= unit;
  };
  std::ranges::reverse(other.iso);
  reversed(other.population, 1e6);
  reversed(other.gdp_ppp, 1e-3);
  reversed(other.price_consumption, 100);
  reversed(other.price_investment, 7);
  reversed(other.price_intermediates, 0.01);
  for (int i = 0; i < countries; ++i) {
    for (int j = 0; j < countries; ++j) other.flows(i, j) = 1e9 * data.flows(countries - 1 - i, countries - 1 - j);
  }
  const Experiment asked{random_parameters(2 * seed + seed % 2, 5), {cut(0.5)}, {}, {.horizon = 60}};
  Welfare welfare = solve_alone(other, asked).welfare;
  for (auto* column : {&welfare.dynamic_gain, &welfare.steady_state_gain, &welfare.static_gain})
    std::ranges::reverse(*column);
  CHECK(largest_gap(welfare, solve_alone(data, asked).welfare) < 1e-7);
}

TEST_CASE("no shock gives gains of exactly zero", "[properties]") {
  for (const Preset& model : presets()) {
    const Solution solution = solve_alone(world2011(), experiment(model.name, {}));
    const std::vector<double> zeros(world2011().countries(), 0.0);
    CHECK(largest_gap(solution.welfare, {zeros, zeros, zeros}) == 0);
    CHECK(std::ranges::all_of(solution.welfare.half_life, [](double years) { return std::isnan(years); }));
    CHECK(solution.warnings.size() == 1);
    CHECK(mentions(solution.warnings, "no shock"));
  }
}

TEST_CASE("results are continuous at log utility and at eta = 1", "[properties]") {
  const auto member = GENERATE(&Parameters::sigma, &Parameters::eta);
  Experiment asked = experiment("imbalances", {cut(0.55)});
  asked.parameters.*member = 1;
  const Solution at_one = solve_alone(world2011(), asked);
  for (const double near : {1.000001, 1 - 1e-13}) {
    asked.parameters.*member = near;
    const Solution nearby = solve_alone(world2011(), asked);
    CHECK(largest_gap(nearby.welfare, at_one.welfare) < 1e-4);
    CHECK(nearby.outcome.path.consumption(0, 0) == Approx(at_one.outcome.path.consumption(0, 0)).epsilon(1e-5));
  }
}

TEST_CASE("the move to autarky matches the closed form", "[properties]") {
  const int seed = GENERATE(range(0, 8));
  const Parameters p = random_parameters(seed);
  const std::vector<int> closed = GENERATE(std::vector<int>{}, std::vector<int>{2});
  const int start = GENERATE(1, 6);
  const Solution solution = solve_alone(synthetic_world(7, seed),
                                        {p, {{{.start = start}, {.countries = closed}, "", ShockKind::autarky_each}}});
  const double home_share = solution.initial_steady_state.home_share(0, 2);
  CHECK(solution.welfare.steady_state_gain[2] ==
        Approx(100 * (std::pow(home_share, long_run_elasticity(p)) - 1)).epsilon(1e-7));
  CHECK(solution.welfare.static_gain[2] ==
        Approx(100 * (std::pow(home_share, productivity_elasticity(p)) - 1)).epsilon(1e-7));
  CHECK(std::abs(solution.outcome.path.assets(start - 1, 2)) < 1e-9);
  CHECK(solution.outcome.path.gdp(20, 2) == Approx(solution.initial_steady_state.gdp(0, 2)).epsilon(1e-9));
}

TEST_CASE("changes common to all countries have closed forms", "[properties]") {
  const WorldData data = synthetic_world(4, 2);
  const Parameters p = preset("imbalances");
  const auto welfare = [&](ShockKind kind) {
    return solve_alone(data, {p, {{.kind = kind, .size = 0.1}}, {}, {.horizon = 300}}).welfare;
  };
  CHECK(welfare(ShockKind::productivity_consumption).dynamic_gain[0] == Approx(10).epsilon(1e-9));
  CHECK(welfare(ShockKind::productivity_investment).steady_state_gain[0] ==
        Approx(100 * (std::pow(1.1, 0.33 / 0.67) - 1)).epsilon(1e-6));
  CHECK(welfare(ShockKind::productivity_intermediates).steady_state_gain[0] ==
        Approx(100 * (std::pow(1.1, p.theta * long_run_elasticity(p)) - 1)).epsilon(1e-6));
  const Welfare crowded = welfare(ShockKind::population);
  CHECK(crowded.steady_state_gain[0] == Approx(0).margin(1e-5));
  CHECK(crowded.static_gain[0] == Approx(100 * (std::pow(1.1, -0.33) - 1)).epsilon(1e-9));
}

}  // namespace
}  // namespace dyntrade::test
