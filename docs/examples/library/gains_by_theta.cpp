// Prints the first country's dynamic gain at two trade elasticities. Usage: gains_by_theta [SCENARIO.toml]
#include <cstdio>

#include <dyntrade.hpp>

int main(int argc, char** argv) {
  const dyntrade::Runtime runtime;
  const auto ranks = dyntrade::Communicator::world();
  try {
    dyntrade::Settings settings = argc > 1 ? dyntrade::Settings::read(ranks, argv[1]) : dyntrade::default_scenario();
    dyntrade::DataCache cache;
    for (const double theta : {4.0, 8.0}) {
      settings.set("model.theta", theta);
      const dyntrade::Scenario scenario = dyntrade::resolve_scenario(ranks, settings, cache);
      const dyntrade::Solution solution = dyntrade::solve(ranks, *scenario.data, scenario.experiment);
      if (!ranks.is_root()) continue;
      for (const auto& warnings : {scenario.warnings, solution.warnings}) {
        for (const std::string& warning : warnings) std::fprintf(stderr, "warning: %s\n", warning.c_str());
      }
      std::printf("theta %g: %s gains %.4f%%\n", theta, solution.economy.iso[0].c_str(),
                  solution.welfare.dynamic_gain[0]);
    }
  } catch (const dyntrade::Error& error) {
    if (ranks.is_root()) std::fprintf(stderr, "error: %s\n", error.what());
    return static_cast<int>(error.code());
  }
  return 0;
}
