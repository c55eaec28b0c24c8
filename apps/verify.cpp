
#include <cmath>

#include "base/faults.hpp"
#include "base/format.hpp"
#include "base/number_text.hpp"
#include "base/text_table.hpp"
#include "command.hpp"
#include "parallel/flush_output.hpp"
#include "registry.hpp"

namespace dyntrade::cli {
namespace {

std::optional<double> chosen_limit(const Arguments& arguments) {
  const std::optional<std::string> text = arguments.get("--tolerance");
  if (!text) return std::nullopt;
  const std::optional<double> limit = read_number(*text).with_point;
  if (!limit || !std::isfinite(*limit) || *limit <= 0) {
    throw InputError(fmt::format("--tolerance is {}: give a positive number, such as 1e-8", in_quotes(*text)));
  }
  return limit;
}

void verify_file(std::filesystem::path file, std::optional<double> chosen) {
  if (std::error_code ignored; std::filesystem::is_directory(file, ignored)) file /= "results.h5";
  const Verification results = all_models().verify(file);
  const double limit = chosen.value_or(results.usual_limit);
  const std::vector<ConditionError>& errors = results.errors;

  TextTable table({"Condition", "Worst at", "Largest error", ""}, 2);
  const ConditionError* worst = &errors.front();
  int failed = 0;
  for (const ConditionError& found : errors) {
    const bool holds = found.error <= limit;
    table.add_row({found.condition, found.place, fmt::format("{:.1e}", found.error), holds ? "ok" : "FAILED"});
    if (!holds) ++failed;
    if (found.error > worst->error) worst = &found;
  }
  const bool altered = results.checksum_matches == false;
  if (results.checksum_matches) table.add_row({"The file matches its checksum", "", "", altered ? "FAILED" : "ok"});
  fmt::print("{}", table.text());
  flush_output();

  const std::string alteration = "the file was changed after it was written, so solve again";
  if (failed > 0) {
    throw NoSolution(fmt::format("{} fails {} of {} conditions at a tolerance of {:.1e}; the worst is \"{}\" ({}){}",
                                 file.string(), failed, errors.size(), limit, worst->condition, printable(worst->place),
                                 altered ? "; " + alteration : ""));
  }
  if (altered) throw NoSolution(file.string() + " does not match its checksum: " + alteration);
  fmt::print("\nVerified: all {} conditions hold to {:.1e}, within the tolerance of {:.1e}.\n", errors.size(),
             worst->error, limit);
}

ExitCode run_verify(const Arguments& arguments, const Communicator& ranks) {
  ranks.on_root([&] { verify_file(*arguments.get("RESULTS"), chosen_limit(arguments)); });
  return ExitCode::done;
}

const Command verify_command(
    "verify", "Check a results file against the model's conditions, restated independently",
    {{"RESULTS", "FILE", "A results.h5, or the folder that holds it", Arity::required},
     {"--tolerance", "X",
      "The largest relative error allowed (default: 100 times the solve's residual, from 1e-8 to 1e-3)"}},
    run_verify);

}  // namespace
}  // namespace dyntrade::cli
