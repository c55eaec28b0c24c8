// What must hold for any table, tried on seeded random ones.

#include <numeric>

#include "base/error.hpp"
#include "dynamics/model/decomposition.hpp"
#include "sectors/model/accounts.hpp"
#include "sectors/tables.hpp"

namespace dyntrade::test {
namespace {

double total_of(std::span<const double> values) { return std::reduce(values.begin(), values.end()); }

Experiment random_experiment(int seed) { return {random_parameters(seed, 5), sector_shocks(), {}, {.horizon = 30}}; }

TEST_CASE("Walras' law holds in every year, and every condition verifies", "[properties]") {
  const int seed = GENERATE(range(0, 20));
  CAPTURE(seed);
  const Solution solution =
      solve_alone(synthetic_sector_world(5 + seed % 3, 3 + seed % 2, seed), random_experiment(seed));
  const Paths& path = solution.outcome.path;
  for (int t = 0; t < path.years(); ++t) {
    CHECK(std::abs(total_of(path.net_exports.row(t))) < 1e-9);
    CHECK(std::abs(total_of(path.sectors.exports.row(t)) - total_of(path.sectors.imports.row(t))) < 1e-9);
  }
  check_verifies(solution);
}

/// Makes two equal halves of the last sector.
void split_last_sector(SectorData& table) {
  const int last = table.sectors() - 1;
  const auto halves = [last](const Table& whole, bool rows_too) {
    Table split(whole.rows() + (rows_too ? 1 : 0), whole.columns() + 1);
    for (int row = 0; row < split.rows(); ++row) {
      const bool halved = rows_too && row >= last;
      for (int column = 0; column < split.columns(); ++column) {
        split(row, column) =
            whole(halved ? last : row, std::min(column, last)) / (halved ? 2 : 1) / (column >= last ? 2 : 1);
      }
    }
    return split;
  };
  for (double& flow : table.flows[last].values()) flow /= 2;
  table.flows.push_back(table.flows[last]);
  table.tariffs.push_back(table.tariffs[last]);
  table.theta.push_back(table.theta[last]);
  table.code.emplace_back("twin");
  table.name.emplace_back("Twin");
  for (Table& inputs : table.inputs) inputs = halves(inputs, true);
  table.consumption = halves(table.consumption, false);
  table.investment = halves(table.investment, false);
}

TEST_CASE("splitting a sector into two equal halves changes nothing", "[properties]") {
  const int seed = GENERATE(0, 3, 4, 5, 10, 13, 17);
  const WorldData data = synthetic_sector_world(5, 3, seed);
  Experiment asked = random_experiment(seed);
  const Welfare whole = solve_alone(data, asked).welfare;
  asked.shocks[0].sectors.push_back(3);
  CHECK(largest_gap(solve_alone(with_table(data, split_last_sector), asked).welfare, whole) < 1e-7);
}

TEST_CASE("the parts of a gain add up to it in both models", "[properties]") {
  const int seed = GENERATE(0, 4, 5, 7, 9, 16);
  const bool with_sectors = GENERATE(false, true);
  Experiment asked = random_experiment(seed);
  if (!with_sectors) asked.shocks = mixed_shocks();
  if (seed == 4) asked.parameters.sigma = 1;
  if (seed % 2 == 1) asked.initial.capital_multiple = {0.8, 1, 1, 1.1, 1};
  const Solution solution =
      solve_alone(with_sectors ? synthetic_sector_world(5, 3, seed) : synthetic_world(5, seed), asked);
  const Table parts =
      decompose_gains(asked.parameters, solution.initial_steady_state, solution.outcome, solution.no_shock);
  for (int i = 0; i < 5; ++i) {
    CHECK(total_of(parts.row(i)) == Approx(solution.welfare.dynamic_gain[i]).epsilon(0).margin(1e-8));
    CHECK((parts(i, source::transfers) != 0) == with_sectors);
    if (!asked.parameters.holds_bonds()) CHECK(std::abs(parts(i, source::borrowing)) < 1e-7);
  }
  CHECK(parts(0, source::tariff_revenue) > 0.1);
}

TEST_CASE("investment stops at zero where there is too much capital", "[properties]") {
  Experiment asked = experiment("baseline", sector_shocks(), 40);
  asked.parameters.closure = Closure::bond;
  asked.initial.capital_multiple = {1, 1.8, 1, 1, 1};
  const Solution solution = solve_alone(synthetic_sector_world(5, 3, 1), asked);
  CHECK(solution.outcome.path.investment(0, 1) == 0);
  CHECK(solution.outcome.path.investment(30, 1) > 0);
  check_verifies(solution);
}

TEST_CASE("untidy tables are solved, and what is untidy is named", "[properties]") {
  const WorldData tidy = synthetic_sector_world(5, 4, GENERATE(1, 2, 3));
  const auto warnings_of = [&](const std::function<void(SectorData&)>& edit) {
    const WorldData data = with_table(tidy, edit);
    Solution solution = solve_alone(data, experiment("imbalances", sector_shocks(), 30));
    check_verifies(solution);
    std::ranges::move(read_accounts(data, {}).warnings, std::back_inserter(solution.warnings));
    return solution.warnings;
  };
  CHECK(mentions(warnings_of([](SectorData& table) { table.consumption(1, 2) *= 2; }), "accounts do not balance"));
  CHECK(mentions(warnings_of([](SectorData& table) {
                   double output = 0;
                   for (int i = 0; i < 5; ++i) output += table.flows[3](i, 2);
                   table.inputs[2](3, 0) += 1.05 * output - total_of(table.inputs[2].row(3));
                 }),
                 "negative value added: C0002 S003"));
  CHECK(mentions(warnings_of([](SectorData& table) { table.flows[3] = Table(5, 5); }), "used but never bought"));
  CHECK(mentions(warnings_of([](SectorData& table) {
                   for (int i = 0; i < 5; ++i) table.flows[3](i, 1) = 0;
                 }),
                 "accounts do not balance"));
}

TEST_CASE("iterations stay flat in countries, sectors and years", "[properties]") {
  const auto iterations = [](int countries, int sectors, int years) {
    const Experiment asked = experiment("imbalances", {{.kind = ShockKind::cost, .size = -0.1}}, years);
    return solve_alone(synthetic_sector_world(countries, sectors, 1), asked).statistics.krylov_iterations;
  };
  const int few = iterations(10, 4, 30);
  CHECK(iterations(40, 12, 30) <= few + 3);
  CHECK(iterations(10, 4, 300) <= few + 3);
}

TEST_CASE("the library refuses a table that no file could have given", "[properties]") {
  const auto refuses = [](const std::function<void(SectorData&)>& edit, const std::string& field) {
    CHECK_THROWS_WITH(calibrate(with_table(synthetic_sector_world(3, 2, 1), edit), {}), Catch::Contains(field));
  };
  refuses([](SectorData& table) { table.flows[0](0, 1) = -1; }, "SectorData::flows");
  refuses([](SectorData& table) { table.tariffs.pop_back(); }, "SectorData::tariffs");
  refuses([](SectorData& table) { table.inputs[1](0, 0) = NAN; }, "SectorData::inputs");
  refuses([](SectorData& table) { table.inputs[1](0, 0) *= 1000; }, "leaves it no GDP");
  refuses([](SectorData& table) { table.theta[1] = -2; }, "theta");
}

}  // namespace
}  // namespace dyntrade::test
