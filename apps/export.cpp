#include "growth/dynare/export.hpp"

#include <fmt/core.h>

#include "base/faults.hpp"
#include "growth/model/calibration.hpp"
#include "scenario_options.hpp"

namespace dyntrade::cli {
namespace {

DynareOptions::Evaluation evaluation_named(const std::string& name) {
  if (name == "bytecode") return DynareOptions::Evaluation::bytecode;
  if (name == "use_dll") return DynareOptions::Evaluation::use_dll;
  if (name == "interpreted") return DynareOptions::Evaluation::interpreted;
  throw InputError(fmt::format("--evaluation is {}: use bytecode, use_dll or interpreted", in_quotes(name)));
}

ExitCode run_export(const Arguments& arguments, const Communicator& ranks) {
  if (const std::string tool = *arguments.get("TOOL"); tool != "dynare") {
    throw InputError(
        fmt::format("cannot export to {}: use `dyntrade export dynare [SCENARIO] --out DIR`", in_quotes(tool)));
  }
  DynareOptions options;
  if (const auto name = arguments.get("--evaluation")) options.evaluation = evaluation_named(*name);
  const Scenario scenario = load_scenario(load_settings(arguments, ranks), ranks);
  if (scenario.data->sectors) {
    throw InputError(
        "the export to Dynare covers the one-sector model, and these data are calibrated to shares; check their "
        "results with `dyntrade verify` instead");
  }
  tell_shocks(scenario, ranks);
  const Experiment& experiment = scenario.experiment;
  options.tolerance = experiment.solver.tolerance;
  const std::string folder = *arguments.get("--out");
  const Economy economy = calibrate(*scenario.data, experiment.parameters);
  for (const std::string& warning : export_dynare(ranks, economy, experiment, folder, options)) warn(ranks, warning);
  if (ranks.is_root()) {
    fmt::print(stderr, "Wrote the model to {}. In that folder, run:  octave --eval \"dynare transition\"\n", folder);
  }
  return ExitCode::done;
}

std::vector<Option> options() {
  std::vector<Option> all = scenario_options(
      {{"--out", "DIR", "The folder for the model and its files", Arity::required},
       {"--evaluation", "HOW", "How Dynare evaluates the model: bytecode (default), use_dll or interpreted"}});
  all.insert(all.begin(), {"TOOL", "NAME", "The tool to write for: dynare", Arity::required});
  return all;
}

const Command export_command("export", "Write a scenario as a Dynare model, to cross-check the gains", options(),
                             run_export);

}  // namespace
}  // namespace dyntrade::cli
