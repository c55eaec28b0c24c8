// Seeded scenarios far from the paper's, each solved and then verified as a user would.

#include <algorithm>
#include <array>
#include <random>
#include <stdexcept>

#include <fmt/ranges.h>

#include "base/format.hpp"
#include "benchmark.hpp"
#include "dynamics/model/parameters.hpp"
#include "files/csv_reader.hpp"

namespace dyntrade::benchmark {
namespace {

constexpr int cases_in_a_row = 100;
constexpr std::array thetas{1.5, 2.0, 4.0, 6.0, 8.0, 12.0};
constexpr std::array large_shocks{"cut=-1000",  "cut=-300", "cut=-100", "cut=-30",   "cut=-10", "cut=-3",
                                  "cut=-1",     "cut=0.5",  "cut=0.9",  "cut=0.999", "cut=1",   "tariff=0.1",
                                  "tariff=0.5", "tariff=1", "tariff=2", "tariff=5"};

struct Reach {
  std::string name;
  /// One shock for each: the key that names the country. With none, the shock is on all routes.
  std::vector<std::string> sides;
};

std::vector<std::string> draw_case(int seed, const Reach& reach, const CsvTable& countries) {
  std::mt19937 engine(seed);
  const auto any_of = [&](const auto& values) { return values[engine() % values.size()]; };
  std::vector<std::string> settings{fmt::format("model.preset={}", presets()[seed % presets().size()].name),
                                    fmt::format("model.theta={}", any_of(thetas))};
  const std::string shock = any_of(large_shocks);
  const std::string iso(countries.text(engine() % countries.rows(), countries.column("iso")));
  settings.emplace_back("shock.global.cut=0");
  if (reach.sides.empty()) settings.push_back("shock.all." + shock);
  for (const std::string& side : reach.sides) {
    settings.push_back(fmt::format("shock.{}.{}", side, shock));
    settings.push_back(fmt::format("shock.{0}.{0}={1}", side, iso));
  }
  return settings;
}

}  // namespace

void grid_leg() {
  const CsvTable countries = CsvTable::read(test::source_folder() / "inputs/world2011/countries.csv");
  const std::vector<Reach> reaches{{"all routes", {}},
                                   {"one country's imports", {"importers"}},
                                   {"one country's exports", {"exporters"}},
                                   {"both", {"importers", "exporters"}}};
  std::vector<std::vector<std::string>> rows{
      {"shock on", "cases", "converged", "verified", "median process, s", "slowest, s"}};
  std::string failures;
  int seed = 0;
  for (const Reach& reach : reaches) {
    std::vector<double> seconds;
    int converged = 0;
    int verified = 0;
    for (int count = 0; count < cases_in_a_row; ++count) {
      const test::Scratch scratch;
      std::vector<std::string> arguments{"solve", "--out", scratch / "out"};
      for (const std::string& setting : draw_case(seed++, reach, countries)) {
        arguments.insert(arguments.end(), {"--set", setting});
      }
      test::Finished finished = test::run_dyntrade(arguments);
      seconds.push_back(finished.seconds);
      if (finished.exit_code == 0) {
        ++converged;
        finished = test::run_dyntrade({"verify", scratch / "out"});
        verified += finished.exit_code == 0 ? 1 : 0;
      }
      if (finished.exit_code != 0) failures += fmt::format("\n{}\n{}", fmt::join(arguments, " "), finished.err);
    }
    std::ranges::sort(seconds);
    rows.push_back({reach.name, fmt::format("{}", cases_in_a_row), fmt::format("{}", converged),
                    fmt::format("{}", verified), fmt::format("{:.2f}", seconds[seconds.size() / 2]),
                    fmt::format("{:.1f}", seconds.back())});
  }
  print_table("Large shocks", rows);
  if (!failures.empty()) throw std::runtime_error("some cases failed:" + failures);
}

}  // namespace dyntrade::benchmark
