#include <cmath>

#include "dynamics/scenario/answers.hpp"
#include "files/csv_reader.hpp"
#include "growth/results/flows.hpp"

namespace dyntrade::test {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;

TEST_CASE("every theta starts from the trade shares of the data", "[floor]") {
  const double theta = GENERATE(1.5, 4.0, 8.0, 12.0);
  const Answer answer = Answer::of("solver.horizon = 2", {"model.theta=" + std::to_string(theta)});
  const Table& flows = answer.scenario.data->flows;
  const int countries = flows.rows();
  const Table shares = trade_shares(answer.solution.initial_steady_state, 0,
                                    {answer.solution.economy.iceberg, Table(countries, countries)}, theta);
  double largest = 0;
  for (int i = 0; i < countries; ++i) {
    const double purchases = std::reduce(flows.row(i).begin(), flows.row(i).end());
    for (int j = 0; j < countries; ++j) largest = std::max(largest, std::abs(shares(i, j) - flows(i, j) / purchases));
  }
  CAPTURE(theta);
  // A route with no trade has the cost 1e8, which at a low θ still lets a trace through.
  CHECK(largest < (theta < 2 ? 1e-7 : 1e-8));
}

TEST_CASE("the loss from autarky follows the closed form at every theta", "[floor]") {
  const auto [theta, usa, canada] =
      GENERATE(table<int, double, double>({{4, 7.071, 21.841}, {8, 3.600, 11.592}, {12, 2.415, 7.886}}));
  const Answer answer =
      Answer::of("model.preset = 'baseline'\nshock.closed.autarky = 'each'", {"model.theta=" + std::to_string(theta)});
  CHECK(-answer.solution.welfare.steady_state_gain[answer.country("USA")] == Approx(usa).epsilon(0).margin(6e-4));
  CHECK(-answer.solution.welfare.steady_state_gain[answer.country("CAN")] == Approx(canada).epsilon(0).margin(6e-4));
}

TEST_CASE("shocks at theta = 8 match the reference", "[floor]") {
  const auto [shock, usa, china] = GENERATE(
      table<std::string, double, double>({{"cut = 0.55", 4.86596, 5.59999},
                                          {"tariff = 0.25\nbetween = ['USA', 'CHM']", -0.11527, -0.15257},
                                          {"cost = 0.2\nimporters = 'USA'\nexporters = 'CHM'", -0.10908, -0.10989}}));
  const Answer answer = Answer::of("model.theta = 8\n[shock.a]\n" + shock);
  CHECK(answer.gain("USA") == Approx(usa).epsilon(0).margin(2e-4));
  CHECK(answer.gain("CHM") == Approx(china).epsilon(0).margin(2e-4));
}

TEST_CASE("the floor warns where it moves trade, and only there", "[floor]") {
  const std::string war = "economy.cost_floor = true\n[shock.a]\ntariff = 0.25\nbetween = ['USA', 'CHM']";
  CHECK(Answer::of(war).warnings.empty());
  const Answer floored = Answer::of(war, {"model.theta=8"});
  CHECK(floored.gain("CHM") == Approx(-0.030).margin(5e-4));
  check_mentions(floored.warnings, {"economy.cost_floor", "of world trade", "CHM to USA"});
}

/// The last release began these folders at theta = 12, where its floor binds, and `finished` holds its results.
fs::path earlier_work() { return source_folder() / "tests/formats/v1/floor"; }

void check_same_gains(const fs::path& file, const fs::path& expected_file) {
  const CsvTable ours = CsvTable::read(file);
  const CsvTable expected = CsvTable::read(expected_file);
  REQUIRE(ours.rows() == expected.rows());
  for (int row = 0; row < ours.rows(); ++row) {
    CHECK(ours.number(row, ours.column("dynamic_gain")) ==
          Approx(expected.number(row, expected.column("dynamic_gain"))).epsilon(1e-7));
  }
}

TEST_CASE("work that the last release began on transposed flows is not mixed with right ones", "[floor]") {
  Settings settings =
      Settings::read(Communicator::self(), source_folder() / "tests/data/cases/comtrade-flow-column/exports/s.toml");
  settings.set("economy.cost_floor", true, {.place = "old", .kind = Origin::Kind::earlier_release});
  check_refused([&] { resolve_scenario(Communicator::self(), settings); }, {"exports", "start afresh"});
}

TEST_CASE("work that the last release began goes on under its floor", "[floor]") {
  const std::string command = GENERATE("solve", "sweep");
  const Scratch folder;
  fs::copy(earlier_work() / command, folder / "old", fs::copy_options::recursive);
  const auto go = [&](const std::string& out, const std::vector<std::string>& more = {}) {
    std::vector<std::string> words{command, earlier_work() / (command + ".toml"), "--out", folder / out};
    words.insert(words.end(), more.begin(), more.end());
    return run_dyntrade(words);
  };
  const Finished mixed = go("old", {"--set", "economy.cost_floor=false"});
  CHECK(mixed.exit_code == 2);
  check_mentions(mixed.err, {"earlier release", "economy.cost_floor = true"});

  const Finished resumed = go("old");
  REQUIRE(resumed.exit_code == 0);
  check_mentions(resumed.err, {"earlier release", "goes on with economy.cost_floor = true"});
  check_same_gains(folder / "old/welfare.csv", earlier_work() / "finished" / (command + ".csv"));

  // New work is never taken for old, however often it is taken up again.
  REQUIRE(go("new", {"--wall-time", "0"}).exit_code == 75);
  CHECK(go("new", {"--set", "economy.cost_floor=true"}).exit_code == 2);
  const Finished fresh = go("new");
  CHECK(fresh.exit_code == 0);
  CHECK_THAT(fresh.err, !Contains("cost_floor"));
}

}  // namespace
}  // namespace dyntrade::test
