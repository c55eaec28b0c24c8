// The program spreads data, economy and paths over its ranks. All that it prints and writes must be what one rank
// gives.

#include <sstream>

#include "dynamics/results/results_file.hpp"
#include "dynamics/verify/verify.hpp"
#include "support/same_numbers.hpp"
#include "support/samples.hpp"
#include "support/solving.hpp"

namespace dyntrade::test {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;

struct Launch {
  int ranks = 1;
  std::string grid;
};

Finished solve_in(const Scratch& scratch, const std::string& out, const Launch& launch,
                  std::vector<std::string> more = {}) {
  more.insert(more.begin(), {"solve", scratch / "s.toml", "--out", scratch / out});
  if (!launch.grid.empty()) more.insert(more.end(), {"--grid", launch.grid});
  return run_dyntrade(more, launch.ranks);
}

/// The lines of the data, the warnings and the error, without those of the launcher and on the time taken.
std::vector<std::string> messages(const Finished& finished) {
  std::vector<std::string> lines;
  std::istringstream text(finished.err);
  for (std::string line; std::getline(text, line);) {
    const bool ours = line.starts_with("data ") || line.starts_with("warning: ") || line.starts_with("error: ");
    if (ours && line.find("--grid") == std::string::npos) lines.push_back(line);
  }
  return lines;
}

void check_same_results(const fs::path& expected, const fs::path& found) {
  for (const auto& file : fs::directory_iterator(expected)) {
    if (file.path().extension() == ".csv") require_same_table(file.path(), found / file.path().filename());
  }
  const StoredResults one = read_results(expected / "results.h5"), several = read_results(found / "results.h5");
  CHECK(several.checksum_matches == true);
  for (const auto& condition : equilibrium_errors(several)) CHECK(condition.error < 1e-8);
  const auto ours = one.solution.outcome.path.tables(), theirs = several.solution.outcome.path.tables();
  for (std::size_t k = 0; k < ours.size(); ++k) {
    const double scale = largest_gap(ours[k]->values(), Table::like(*ours[k]).values());
    CHECK(largest_gap(ours[k]->values(), theirs[k]->values()) <=
          1e-7 * (std::isfinite(scale) ? std::max(1.0, scale) : 1));
  }
}

/// Returns what one rank printed.
Finished check_ranks_agree(const std::string& scenario, int exit_code, const std::vector<Launch>& launches) {
  const Scratch scratch;
  write_text(scratch / "s.toml", scenario);
  Finished alone = solve_in(scratch, "one", {});
  INFO(scenario << alone.err);
  REQUIRE(alone.exit_code == exit_code);
  for (const Launch& launch : launches) {
    const Finished spread = solve_in(scratch, "several", launch);
    INFO(launch.ranks << " ranks, grid " << launch.grid << "\n" << spread.err);
    REQUIRE(spread.exit_code == exit_code);
    CHECK(messages(spread) == messages(alone));
    CHECK(spread.out == alone.out);
    if (exit_code == 0) check_same_results(scratch / "one", scratch / "several");
  }
  return alone;
}

std::string on_data(const std::string& folder) {
  return "economy.data = '" + (source_folder() / folder).string() + "'\n";
}

const std::string small_sectors = on_data("tests/formats/v2/sectors/data");

TEST_CASE("a small world with sectors gives the same on more ranks than it has countries", "[ranks]") {
  check_ranks_agree(small_sectors + R"(economy.deficits = "none"
model.mu = 1
solver.horizon = 9
output.flow_years = [1, 9]
shock.cut.cut = 0.3
shock.news = { tariff = 0.1, start = 6, end = 7, announced = 5 })",
                    0, {{4, ""}, {4, "2x2"}});
}

TEST_CASE("a fault that one rank finds is reported once, as one rank alone reports it", "[ranks]") {
  const std::string subsidies = "shock.a = { tariff = -0.6, importers = ['ZAF'] }\nshock.b.tariff = -0.6";
  CHECK_THAT(check_ranks_agree(subsidies, 2, {{3, ""}}).err, Contains("tariffs of ZAF"));
  CHECK_THAT(check_ranks_agree(small_sectors + "shock.a.tariff = -0.9\nshock.b.tariff = -0.9", 2, {{3, ""}}).err,
             Contains("add up to"));
}

TEST_CASE("a file that cannot be written stops every rank, and leaves the earlier results", "[ranks]") {
  const Scratch scratch;
  write_text(scratch / "s.toml", small_sectors + "solver.horizon = 5\nshock.a.cost = 0.1");
  REQUIRE(solve_in(scratch, "out", {}).exit_code == 0);
  const std::string earlier = read_text(scratch / "out/results.h5");
  fs::create_directory(scratch / "out/flows.csv");
  const Finished blocked = solve_in(scratch, "out", {3, ""}, {"--set", "output.flow_years=[1]"});
  CHECK(blocked.exit_code == 1);
  CHECK_THAT(messages(blocked).back(), Contains("cannot write") && Contains("flows.csv"));
  CHECK(read_text(scratch / "out/results.h5") == earlier);
}

TEST_CASE("the built-in world gives the same tables, warnings and files on several ranks", "[large]") {
  const Finished alone = check_ranks_agree(R"(economy.cost_floor = true
model.theta = 6
solver.horizon = 14
output.flow_years = [2, 14]
initial.capital_multiple.ZAF = 0.8
shock.cut = { cut = 0.2, phase_in = 2 }
shock.duty = { tariff = 0.1, importers = ["USA", "ZAF"], start = 9, announced = 8 }
shock.blockade = { autarky = "bloc", countries = ["CAN", "USA"], start = 3, end = 4 })",
                                           0, {{3, "3x1"}, {4, "2x2"}, {3, "1x3"}});
  CHECK_THAT(alone.err, Contains("economy.cost_floor raises") && Contains("cannot move") && Contains("horizon"));
}

TEST_CASE("the built-in sectors give the same tables, warnings and files on several ranks", "[large]") {
  const Finished alone = check_ranks_agree(R"(economy.data = "sectors2022"
solver.horizon = 5
shock.cut = { cut = 0.1, end = 3 }
shock.duty = { tariff = 0.1, importers = ["USA"] }
shock.same = { tariff_level = 0, importers = ["ZAF"] })",
                                           0, {{4, "2x2"}});
  CHECK_THAT(alone.err, Contains("in the data already"));
}

}  // namespace
}  // namespace dyntrade::test
