#include <chrono>
#include <cstdio>

#include <fmt/core.h>

#include "command.hpp"
#include "cycles/report/cycles_model.hpp"
#include "cycles/report/report_file.hpp"
#include "cycles_output.hpp"
#include "scenario_options.hpp"

namespace dyntrade::cli {

void publish_report(const Communicator& ranks, const std::string& model,
                    const std::optional<std::filesystem::path>& out, const std::function<cycles::Report()>& work,
                    const std::string& scenario) {
  ranks.on_root([&] {
    if (out) cycles::check_report_folder(*out);
    cycles::StoredReport stored{model, scenario};
    cycles::Report& report = stored.report;
    const auto start = std::chrono::steady_clock::now();
    try {
      report = work();
    } catch (const NoSolution& fault) {
      report.failure = fault.what();
    }
    stored.solve_seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    for (const std::string& warning : report.warnings) warn(ranks, warning);
    if (out) cycles::write_report(*out, stored);
    if (!report.title.empty()) fmt::print("{}", cycles::report_text(report));
    std::fflush(stdout);
    if (!report.failure.empty()) throw NoSolution(report.failure);
    if (out) fmt::print(stderr, "results are in {}\n", out->string());
  });
}

namespace {

ExitCode run_cycles(const Arguments& arguments, const Communicator& ranks) {
  const Settings settings = load_settings(arguments, ranks);
  if (arguments.has("--keys")) {
    const Keys keys = cycles::keys_of(cycles::chosen_model(settings));
    if (ranks.is_root()) fmt::print("{}", keys.markdown_table());
    return ExitCode::done;
  }
  cycles::CyclesScenario scenario;
  ranks.on_root([&] { scenario = cycles::prepare(settings); });
  publish_report(
      ranks, scenario.model, arguments.get("--out").value_or("results/cycles"),
      [&] { return scenario.run(cycles::Detail::everything); }, scenario.settings.to_toml());
  return ExitCode::done;
}

const Command cycles_command("cycles", "Solve a business-cycle model: comovement, closures or customer-capital",
                             {{"SCENARIO", "", "A scenario file, such as those in inputs/cycles", Arity::required},
                              {"--set", "KEY=VALUE", "Override a key of the scenario", Arity::repeated},
                              {"--data", "DIR|NAME", "A data folder or a built-in name, in place of economy.data"},
                              {"--out", "DIR", "Where the results go (default: results/cycles)"},
                              {"--keys", "", "List the keys of the scenario's model and stop", Arity::flag}},
                             run_cycles);

}  // namespace
}  // namespace dyntrade::cli
