// Seeded large shocks in the model with sectors, each solved and then verified as a user would.

#include <algorithm>
#include <array>
#include <random>
#include <stdexcept>

#include <fmt/ranges.h>

#include "base/format.hpp"
#include "benchmark.hpp"
#include "files/csv_reader.hpp"

namespace dyntrade::benchmark {
namespace {

/// Eight sectors. Oil and cars stay apart, since small countries make next to none.
constexpr std::string_view merged_sectors = R"(rest = "pool"
merge_sectors.FOOD = ["A01", "A02", "A03", "C10T12"]
merge_sectors.MINING = ["B05", "B07", "B08", "B09"]
merge_sectors.LIGHT = ["C13T15", "C16", "C17_18", "C31T33"]
merge_sectors.BASIC = ["C19", "C20", "C21", "C22", "C23", "C24A", "C24B", "C25"]
merge_sectors.MACHINES = ["C26", "C27", "C28", "C301", "C302T309"]
)";

struct ShockFamily {
  std::string name;
  std::vector<std::string> sizes;
  bool can_phase_in = true;
};

const std::vector<ShockFamily> shock_families{
    {"tariffs of 25% to 200%", {"tariff = 0.25", "tariff = 1", "tariff = 2"}},
    {"costs 20% or 50% lower", {"cost = -0.2", "cost = -0.5"}},
    {"costs 2, 10 or 100 times", {"cost = 1", "cost = 9", "cost = 99", "cost = 99"}},
    {"embargoes",
     {"embargo = true\nsectors = [\"FOOD\", \"MACHINES\"]",
      "embargo = true\nsectors = [\"FOOD\", \"LIGHT\", \"BASIC\", \"MACHINES\"]"},
     false}};

std::string draw_scenario(int seed, const ShockFamily& family, bool with_frictions, const CsvTable& countries) {
  std::mt19937 engine(seed);
  const auto any_of = [&](const auto& values) { return values[engine() % values.size()]; };
  const auto one_in = [&](unsigned count) { return engine() % count == 0; };

  constexpr std::size_t kept_countries = 9;
  std::vector<std::string> kept{"USA", "CHN"};
  while (kept.size() < kept_countries) {
    const std::string iso(countries.text(engine() % countries.rows(), countries.column("iso")));
    if (iso != "ROW" && std::ranges::count(kept, iso) == 0) kept.push_back(iso);
  }
  std::string text =
      fmt::format("[economy]\ndata = \"sectors2022\"\nkeep = [\"{}\"]\n{}", fmt::join(kept, "\", \""), merged_sectors);
  text += one_in(2) ? "deficits = \"none\"\n" : one_in(2) ? "deficit_rule = \"own\"\n" : "";

  text += fmt::format("[model]\nclosure = \"{}\"\n", any_of(std::array{"balanced", "balanced", "bond", "bond",
                                                                       "portfolio-cost", "debt-elastic", "uzawa"}));
  if (with_frictions) {
    const std::string friction = one_in(2) ? "all" : any_of(std::array{"sourcing", "capital", "labour"});
    text += friction == "all" ? "frictions = \"all\"\n" : fmt::format("frictions = [\"{}\"]\n", friction);
    if (friction == "all" || friction == "sourcing")
      text += fmt::format("short_run_theta = {}\n", any_of(std::array{0.1, 0.3, 0.7}));
  } else if (one_in(3)) {
    text += "mu = 1\n";
  }
  if (one_in(2)) {
    for (const char* nest : {"inputs", "value_added", "final"})
      text += fmt::format("elasticity.{} = {}\n", nest, any_of(std::array{0.1, 0.5, 1.0}));
  }

  // On every route, or on one country's imports, its exports or both.
  std::string shock = any_of(family.sizes);
  shock += one_in(5) ? "\nend = 5" : one_in(4) && family.can_phase_in ? "\nphase_in = 10" : "";
  const std::string target = any_of(kept);
  const std::vector<std::string> sides =
      any_of(std::vector<std::vector<std::string>>{{}, {"importers"}, {"exporters"}, {"importers", "exporters"}});
  if (sides.empty()) text += fmt::format("[shock.all]\n{}\n", shock);
  for (const std::string& side : sides) text += fmt::format("[shock.{0}]\n{1}\n{0} = [\"{2}\"]\n", side, shock, target);
  return text;
}

/// The reasons that the program works out for a shock that has no equilibrium, as its messages give them.
constexpr std::array<std::string_view, 3> reasons{"lasting surplus takes", "inputs that it cannot do without",
                                                  "foreign debts take"};

}  // namespace

void sector_grid_leg() {
  const CsvTable countries = CsvTable::read(test::source_folder() / "inputs/sectors2022/countries.csv");
  std::vector<std::vector<std::string>> rows{{"frictions", "shock", "cases", "converged and verified",
                                              "a surplus cannot be paid", "inputs cost more than output",
                                              "debts cannot be paid", "failed", "median process, s", "slowest, s"}};
  std::string failures;
  bool only_gave_up = true;
  int seed = 0;
  for (const bool with_frictions : {false, true}) {
    for (const ShockFamily& family : shock_families) {
      constexpr int cases = 30;
      std::vector<double> seconds;
      std::array<int, reasons.size()> explained{};
      int verified = 0, failed = 0;
      for (int count = 0; count < cases; ++count, ++seed) {
        const test::Scratch scratch;
        const std::string scenario = draw_scenario(seed, family, with_frictions, countries);
        test::write_text(scratch / "case.toml", scenario);
        test::Finished finished = test::run_dyntrade({"solve", scratch / "case.toml", "--out", scratch / "out"});
        seconds.push_back(finished.seconds);
        if (finished.exit_code == 0) finished = test::run_dyntrade({"verify", scratch / "out"});
        const auto* reason = std::ranges::find_if(
            reasons, [&](std::string_view words) { return finished.err.find(words) != std::string::npos; });
        if (finished.exit_code == 0) {
          ++verified;
        } else if (finished.exit_code == 3 && reason != reasons.end()) {
          ++explained[reason - reasons.begin()];
        } else {
          ++failed;
          only_gave_up = only_gave_up && finished.exit_code == 3;
          failures += fmt::format("\n# Seed {}\n{}{}", seed, scenario, finished.err);
        }
      }
      std::ranges::sort(seconds);
      rows.push_back({with_frictions ? "one or all" : "none", family.name});
      for (const int count : {cases, verified, explained[0], explained[1], explained[2], failed})
        rows.back().push_back(std::to_string(count));
      rows.back().push_back(fmt::format("{:.2f}", seconds[seconds.size() / 2]));
      rows.back().push_back(fmt::format("{:.1f}", seconds.back()));
    }
  }
  print_table("Large shocks with sectors (10 regions, 8 sectors, 150 years)", rows);
  if (!failures.empty()) fmt::print("\nThe cases that failed:\n```{}```\n", failures);
  if (!only_gave_up) throw std::runtime_error("a case was refused, crashed or did not verify");
}

}  // namespace dyntrade::benchmark
