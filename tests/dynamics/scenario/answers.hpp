#pragma once

#include <numeric>

#include "dyntrade.hpp"
#include "support/samples.hpp"

/// Tests that a run answers the question that was asked, or says that it does not.
namespace dyntrade::test {

inline std::filesystem::path case_folder(const std::string& name) {
  return source_folder() / "tests/dynamics/scenario/cases" / name;
}

/// A solve through the library, with the warnings of both its steps.
struct Answer {
  explicit Answer(Settings settings, const std::vector<std::string>& assignments = {}) {
    for (const std::string& assignment : assignments) settings.assign(assignment);
    scenario = resolve_scenario(Communicator::self(), settings);
    solution = solve(Communicator::self(), *scenario.data, scenario.experiment);
    for (const auto& list : {scenario.warnings, solution.warnings}) {
      for (const std::string& warning : list) warnings += warning + '\n';
    }
  }
  static Answer of_file(const std::string& file, const std::vector<std::string>& assignments = {}) {
    return Answer(Settings::read(Communicator::self(), case_folder(file)), assignments);
  }
  static Answer of(const std::string& toml, const std::vector<std::string>& assignments = {}) {
    return Answer(Settings::parse(toml), assignments);
  }

  int country(const std::string& iso) const {
    return static_cast<int>(std::ranges::find(solution.economy.iso, iso) - solution.economy.iso.begin());
  }
  double gain(const std::string& iso) const { return solution.welfare.dynamic_gain.at(country(iso)); }
  void check_gains(const std::vector<double>& expected, double margin) const {
    for (std::size_t i = 0; i < expected.size(); ++i) {
      CHECK(solution.welfare.dynamic_gain.at(i) == Approx(expected[i]).epsilon(0).margin(margin));
    }
  }

  Scenario scenario;
  Solution solution;
  std::string warnings;
};

}  // namespace dyntrade::test
