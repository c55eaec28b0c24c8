#include <fmt/core.h>

#include "model/calibration.hpp"
#include "scenario_options.hpp"
#include "solve/solve.hpp"
#include "study/calibration_report.hpp"

namespace dyntrade::cli {
namespace {

ExitCode run(const Arguments& arguments, const Communicator& ranks) {
  const Scenario scenario = load_scenario(arguments, ranks);
  const Parameters& parameters = scenario.experiment.parameters;
  const std::optional<std::string> out = arguments.get("--out");
  if (out) ranks.on_root([&] { check_benchmark_folder(*out, scenario.data_folder); });

  Economy economy = calibrate(*scenario.data, parameters);
  const Paths steady_state = solve_steady_state(ranks, economy, parameters);
  ranks.on_root([&] {
    const CalibrationReport report = report_calibration(*scenario.data, std::move(economy), parameters, steady_state);
    if (out) write_calibration(*out, report);
    fmt::print("{}", calibration_text(report));
    if (out) fmt::print(stderr, "wrote the benchmark, the fit and the parameters to {}\n", *out);
  });
  return ExitCode::done;
}

const Command command("calibrate", "Print the parameters and their fit; write the benchmark as a data folder",
                      scenario_options({{"--out", "DIR", "Where to write the benchmark, the fit and the parameters"}}),
                      run);

}  // namespace
}  // namespace dyntrade::cli
