#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "dynamics/results/results_file.hpp"
#include "dynamics/results/results_folder.hpp"
#include "dynamics/scenario/scenario.hpp"
#include "dynamics/solve/solve.hpp"
#include "support/process.hpp"

namespace dyntrade::test {

/// Each is a KEY=VALUE for --set.
using Assignments = std::vector<std::string>;

inline Assignments operator+(Assignments first, const Assignments& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Four made-up countries: USA, MEX, CHN and the tiny ISL, which does not trade with MEX.
inline std::filesystem::path small_world() { return source_folder() / "tests/dynamics/results/world"; }

/// Without an adjustment cost, MEX then invests nothing for some years.
inline const Assignments dear_machines{"shock.dear.productivity_investment=-0.6", "shock.dear.countries=['MEX']"};

/// `command`, such as {"solve"}, on the small world with the default scenario's cut and these settings.
inline std::vector<std::string> on_small_world(std::vector<std::string> command, const std::string& out,
                                               const Assignments& settings = {}) {
  command.insert(command.end(), {"--data", small_world(), "--out", out});
  for (const std::string& setting : settings) command.insert(command.end(), {"--set", setting});
  return command;
}

/// Solves in this process, and reads back what was written to `folder`. There is no shock but those in `settings`.
inline StoredResults solve_small_world(const Assignments& settings, const std::filesystem::path& folder) {
  Settings given;
  given.set("economy.data", small_world().string());
  for (const std::string& setting : settings) given.assign(setting);
  const Scenario scenario = resolve_scenario(Communicator::self(), given);
  write_results(folder, solve(Communicator::self(), *scenario.data, scenario.experiment), scenario.resolved.to_toml());
  return read_results(folder / "results.h5");
}

inline int index_of(const Solution& solution, const std::string& iso) {
  return static_cast<int>(std::ranges::find(solution.economy.iso, iso) - solution.economy.iso.begin());
}

inline int occurrences(const std::string& text, const std::string& part) {
  int count = 0;
  for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

}  // namespace dyntrade::test
