#include "growth/dynare/export.hpp"

#include <charconv>

#include "base/faults.hpp"
#include "base/format.hpp"
#include "growth/model/calibration.hpp"
#include "list_option.hpp"
#include "scenario_options.hpp"
#include "tidy/export_paths.hpp"

namespace dyntrade::cli {
namespace {

DynareOptions::Evaluation evaluation_named(const std::string& name) {
  if (name == "bytecode") return DynareOptions::Evaluation::bytecode;
  if (name == "use_dll") return DynareOptions::Evaluation::use_dll;
  if (name == "interpreted") return DynareOptions::Evaluation::interpreted;
  throw InputError(fmt::format("--evaluation is {}: use bytecode, use_dll or interpreted", in_quotes(name)));
}

std::optional<int> last_year_to_export(const Arguments& arguments) {
  const std::optional<std::string> text = arguments.get("--years");
  if (!text) return std::nullopt;
  const char* end = text->data() + text->size();
  int year = 0;
  if (const auto read = std::from_chars(text->data(), end, year); read.ptr == end && read.ec == std::errc())
    return year;
  throw InputError(fmt::format("--years is {}: give the last year to write, such as 30 or 2050", in_quotes(*text)));
}

void export_tables(const std::string& tool, const Arguments& arguments, const Communicator& ranks) {
  const std::optional<std::string> results = arguments.get("INPUT");
  if (!results || results->ends_with(".toml")) {
    throw InputError(fmt::format(
        "this export needs the results of a solve, as in `dyntrade export {} results/results.h5 --out DIR`", tool));
  }
  const std::string folder = *arguments.get("--out");
  const std::optional<int> last_year = last_year_to_export(arguments);
  const tidy::ExportedRows rows{list_under(arguments, "--countries"), arguments.has("--base-year")};
  ranks.on_root([&] {
    const auto files =
        tidy::export_paths(*results, tool == "csv" ? tidy::Format::csv : tidy::Format::stata, folder, last_year, rows);
    fmt::print(stderr, "Wrote {} to {}\n", listed(files), folder);
  });
}

void export_model(const Arguments& arguments, const Communicator& ranks) {
  DynareOptions options;
  if (const auto name = arguments.get("--evaluation")) options.evaluation = evaluation_named(*name);
  const Scenario scenario = load_scenario(load_settings(arguments, ranks, "INPUT"), ranks);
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
}

void warn_of_unused(std::initializer_list<const char*> options, const Arguments& arguments, const Communicator& ranks) {
  for (const char* option : options) {
    if (arguments.has(option))
      warn(ranks, fmt::format("{} has no effect on an export to {}; leave it out", option, *arguments.get("TOOL")));
  }
}

ExitCode run_export(const Arguments& arguments, const Communicator& ranks) {
  const std::string tool = *arguments.get("TOOL");
  if (tool == "dynare") {
    warn_of_unused({"--years", "--countries", "--base-year"}, arguments, ranks);
    export_model(arguments, ranks);
  } else if (tool == "csv" || tool == "stata") {
    warn_of_unused({"--data", "--set", "--evaluation"}, arguments, ranks);
    export_tables(tool, arguments, ranks);
  } else {
    throw InputError(
        fmt::format("cannot export to {}: use `dyntrade export csv RESULTS.h5 --out DIR`, the same with stata, or "
                    "`dyntrade export dynare [SCENARIO] --out DIR`",
                    in_quotes(tool)));
  }
  return ExitCode::done;
}

std::vector<Option> options() {
  std::vector<Option> all = scenario_options(
      {{"--out", "DIR", "The folder for the files", Arity::required},
       {"--years", "LAST", "For csv and stata: the last year to write (default: the horizon)"},
       {"--countries", "LIST", "For csv and stata: countries or groups, such as USA,EU,WORLD (default: all countries)"},
       {"--base-year", "", "For csv and stata: start with a row for the year before the path", Arity::flag},
       {"--evaluation", "HOW", "How Dynare evaluates the model: bytecode (default), use_dll or interpreted"}});
  all[0] = {"INPUT", "FILE", "For csv and stata, the results.h5 of a solve; for dynare, a scenario"};
  all.insert(all.begin(), {"TOOL", "NAME", "What to write: csv, stata or dynare", Arity::required});
  return all;
}

const Command export_command("export", "Write a solve's paths as CSV or Stata files, or a scenario as a Dynare model",
                             options(), run_export);

}  // namespace
}  // namespace dyntrade::cli
