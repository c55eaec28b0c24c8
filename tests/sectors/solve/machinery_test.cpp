// The sector solver's parts, on every rank grid that the ranks in use allow.

#include "base/error.hpp"
#include "dynamics/solve/steady_states.hpp"
#include "sectors/solve/sector_guesses.hpp"
#include "sectors/solve/sector_system.hpp"
#include "sectors/tables.hpp"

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
        expected(row, column + 1) = -2 * sum;
      }
    }
    const auto view = [](Table& table) {
      return sectors::View{table.values().data(), table.rows(), table.columns(), table.columns()};
    };
    const sectors::View inner = view(result).middle_columns(1, columns);
    round % 2 == 0 ? sectors::multiply(view(left), view(right), inner)
                   : sectors::multiply_transposed(view(turned), view(right), inner);
    sectors::add_product(view(left), view(right), inner, -3);
    CHECK(largest_gap(result.values(), expected.values()) < 1e-11);

    const double first = right(0, columns - 1);
    sectors::set_to_exp(inner.row(0), 2, &right(0, 0));
    CHECK(inner(0, columns - 1) == Approx(std::exp(2 * first)).epsilon(1e-14));
    sectors::set_to_log(inner.row(0), 3, inner.data);
    CHECK(inner(0, columns - 1) == Approx(std::log(3) + 2 * first).epsilon(1e-14));
    CHECK(result(0, columns + 1) == 1);
  }
}

TEST_CASE("the sector model's Jacobian matches central differences", "[derivatives]") {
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
  Problem problem{
      Rules(parameters), economy, Timeline(economy, shocks), 1, 13, steady.gdp.row(0), logs_of(steady.capital.row(0))};
  if (seed >= 20) {
    problem.rules.stationary = true;
    problem.rules.fix_investment_share(0.2);
    problem.rules.saving =
        std::array{SavingRule::balanced, SavingRule::given_marginal_utility, SavingRule::given_consumption}[seed % 3];
  }
  for (const GridShape shape : all_grids()) {
    const RankGrid grid(Communicator::world(), shape.countries, shape.years);
    const sectors::Layout layout(grid, 7, 3, problem.years);
    sectors::SectorSystem system(layout, problem);
    const auto along = [&](double base, double length) {
      Buffer x = sectors::stay_at(layout, problem, &steady);
      for (int k = 0; k < std::ssize(x); ++k)
        x[k] = base * (x[k] + 0.05 * noise(k, grid.all().rank(), 0, 0)) + length * noise(k, grid.all().rank(), 0, 1);
      return x;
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
  const Experiment asked = experiment("imbalances", sector_shocks(), 20);
  const std::vector<GridShape> grids = all_grids();
  SolveState saved;
  for (std::size_t stops = 0;; ++stops) {
    REQUIRE(stops < 20);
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
