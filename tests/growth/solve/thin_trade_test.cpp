// Countries that hardly trade, and shocks that have no equilibrium.

#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "dynamics/shocks/timeline.hpp"
#include "growth/solve/trade_balance.hpp"
#include "support/solving.hpp"

namespace dyntrade::test {
namespace {

using Catch::Contains;

/// What `group` sells to the other countries and buys from them in one row of `paths`, rebuilt from the stored prices:
/// π_ij = π_jj (d_ij P_mj/P_mi)^(−θ).
std::pair<double, double> outside_trade(const Solution& solution, const Paths& paths, int row,
                                        const std::vector<int>& group) {
  const double theta = solution.experiment.parameters.theta;
  const Table iceberg = Timeline(solution.economy, solution.experiment.shocks).routes(1, theta).iceberg;
  const auto flow = [&](int i, int j) {
    return paths.intermediates_used(row, i) * paths.home_share(row, j) *
           std::pow(iceberg(i, j) * paths.price_intermediates(row, j) / paths.price_intermediates(row, i), -theta);
  };
  double exports = 0;
  double imports = 0;
  for (int other = 0; other < paths.countries(); ++other) {
    if (std::ranges::count(group, other) > 0) continue;
    for (const int member : group) {
      exports += flow(other, member);
      imports += flow(member, other);
    }
  }
  return {exports, imports};
}

std::vector<Shock> wall_around(const std::vector<int>& group, int countries, double cost) {
  std::vector<int> others;
  for (int i = 0; i < countries; ++i) {
    if (std::ranges::count(group, i) == 0) others.push_back(i);
  }
  // Unequal sides, so that the old wages cannot be the new ones.
  return {{{}, {.importers = group, .exporters = others}, "in", ShockKind::cost, cost},
          {{}, {.importers = others, .exporters = group}, "out", ShockKind::cost, 3 * cost}};
}

TEST_CASE("prohibitive costs give the gains of autarky, at wages that balance what trade is left", "[thin]") {
  const int seed = GENERATE(range(0, 8));
  const std::vector<int> group = seed % 3 == 0 ? std::vector{2} : std::vector{1, 4, 5};
  const WorldData data = synthetic_world(9, seed);
  Experiment asked{random_parameters(seed), wall_around(group, 9, 1e7), {}, {.horizon = 20}};
  const int ranks = Communicator::world().size();
  const Solution walled =
      solve(Communicator::world(), data, asked, seed % 2 == 0 ? GridShape{ranks, 1} : GridShape{1, ranks});
  asked.shocks = {{{}, {.countries = group}, "", ShockKind::autarky_bloc}};
  INFO("seed " << seed);
  CHECK(largest_gap(walled.welfare, solve_alone(data, asked).welfare) < 1e-6);
  if (!Communicator::world().is_root()) return;

  // With the bond, trade balances in present value, the last year's standing for all later ones.
  const Paths& path = walled.outcome.path;
  const bool bond = asked.parameters.holds_bonds();
  double discount = 1;
  double all_exports = 0;
  double all_imports = 0;
  for (int t = 0; t < path.years(); ++t) {
    const auto [exports, imports] = outside_trade(walled, path, t, group);
    CHECK(exports < 1e-12);
    if (!bond) CHECK(exports / imports == Approx(1).epsilon(1e-6));
    if (bond && t > 0) discount /= 1 + path.interest_rate(t, 0);
    const double weight = discount / (t + 1 == path.years() ? 1 - asked.parameters.beta : 1);
    all_exports += weight * exports;
    all_imports += weight * imports;
  }
  CHECK(all_exports / all_imports == Approx(1).epsilon(1e-6));
}

TEST_CASE("data with almost no trade have a balanced steady state, and can be opened", "[thin]") {
  WorldData data = synthetic_world(4, 1);
  for (int i = 0; i < 4; ++i) {
    for (int j = 0; j < 4; ++j) data.flows(i, j) *= i == j ? 1 : 1e-8;
  }
  const Solution solution = solve_alone(data, experiment("baseline", {cut(1)}, 30));
  const Paths& before = solution.initial_steady_state;
  const Parameters& p = solution.experiment.parameters;
  const double elasticity = (1 - p.nu_c + p.alpha * (1 - p.nu_x) / (1 - p.alpha)) / (p.theta * p.nu_m);
  Solution unshocked = solution;
  unshocked.experiment.shocks.clear();
  for (int i = 0; i < 4; ++i) {
    const auto [exports, imports] = outside_trade(unshocked, before, 0, {i});
    CHECK(exports / imports == Approx(1).epsilon(1e-7));
    const double home_share = solution.outcome.steady_state.home_share(0, i);
    CHECK(solution.welfare.steady_state_gain[i] == Approx(100 * (std::pow(home_share, -elasticity) - 1)).epsilon(1e-6));
  }
}

TEST_CASE("balancing recovers known price levels from flows of any size", "[thin]") {
  const int seed = GENERATE(range(0, 20));
  const int countries = 2 + seed;
  const double theta = 1.5 + seed / 2.0;
  std::mt19937 engine(seed);
  const auto uniform = [&] { return std::ldexp(engine(), -32); };
  std::vector<double> levels(countries), places(countries);
  for (double& level : levels) level = uniform();
  for (double& place : places) place = uniform();
  // Symmetric flows are balanced. Distant countries trade up to 1e-60 times less than near ones.
  Table payments(countries, countries);
  for (int i = 0; i < countries; ++i) {
    for (int j = 0; j < countries; ++j) {
      payments(i, j) = std::exp(-140 * std::abs(places[i] - places[j]) - (1 + theta) * levels[i] + theta * levels[j]);
    }
  }
  std::vector<double> found(countries, 0.0);
  for (int round = 0; round < 6; ++round) {
    const std::vector<double> shifts = balancing_shifts(payments, theta);
    for (int i = 0; i < countries; ++i) {
      found[i] += shifts[i];
      for (int j = 0; j < countries; ++j) payments(i, j) *= std::exp((1 + theta) * shifts[i] - theta * shifts[j]);
    }
  }
  for (int i = 1; i < countries; ++i) CHECK(found[i] - found[0] == Approx(levels[i] - levels[0]).margin(1e-10));
}

TEST_CASE("Russia behind prohibitive costs loses what autarky would cost it", "[limits]") {
  const std::vector<int> russia{country("RUS")};
  const Solution walled =
      solve_alone(world2011(), experiment("imbalances", {{{}, {.importers = russia}, "", ShockKind::cut, -300},
                                                         {{}, {.exporters = russia}, "", ShockKind::cut, -300}}));
  const Solution closed =
      solve_alone(world2011(), experiment("imbalances", {{{}, {.countries = russia}, "", ShockKind::autarky_each}}));
  CHECK(walled.welfare.dynamic_gain[russia[0]] == Approx(-3.02).margin(0.005));
  CHECK(largest_gap(walled.welfare, closed.welfare) < 1e-3);
}

TEST_CASE("a subsidy of a half on all routes has no equilibrium, and the message says why", "[limits]") {
  // The premise of the proof in docs/solver.md.
  const Table& flows = world2011().flows;
  const int usa = country("USA");
  const int canada = country("CAN");
  CHECK(flows(usa, canada) * flows(canada, usa) / (flows(usa, usa) * flows(canada, canada)) ==
        Approx(0.034).margin(5e-4));
  CHECK_THROWS_WITH(solve_alone(world2011(), experiment("baseline", {{.kind = ShockKind::tariff, .size = -0.5}}, 10)),
                    Contains("BHS consumes only") && Contains("subsidies"));
}

TEST_CASE("Uzawa households reach a steady state with high costs, unless it would end their impatience", "[limits]") {
  Experiment asked = experiment("imbalances", {cut(-10)}, 30);
  asked.parameters.closure = Closure::uzawa;
  const std::vector<double> gains = solve_alone(world2011(), asked).welfare.steady_state_gain;
  CHECK(std::ranges::max(gains) < -5);
  CHECK(std::ranges::max(gains) - std::ranges::min(gains) < 1e-7);
  asked.shocks = {cut(-5)};
  asked.parameters.theta = 2;
  asked.parameters.investment = Investment::fixed_share;  // so that patience cannot offset the loss
  asked.parameters.uzawa_elasticity = 0.3;
  CHECK_THROWS_WITH(solve_alone(world2011(), asked), Contains("discount factor would reach 1"));
}

}  // namespace
}  // namespace dyntrade::test
