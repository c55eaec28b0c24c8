#include "tidy/brief.hpp"

#include <charconv>

#include "list_option.hpp"

namespace dyntrade::cli {
namespace {

std::vector<int> years_to_brief(const Arguments& arguments) {
  std::vector<int> years;
  for (const std::string& text : list_under(arguments, "--years")) {
    const char* end = text.data() + text.size();
    if (const auto read = std::from_chars(text.data(), end, years.emplace_back());
        read.ptr != end || read.ec != std::errc())
      throw InputError(fmt::format("--years has {}: list whole years, such as 2025,2026,2030", in_quotes(text)));
  }
  return years;
}

ExitCode run_brief(const Arguments& arguments, const Communicator& ranks) {
  const std::string results = *arguments.get("RESULTS");
  if (results.ends_with(".toml"))
    throw InputError("a briefing needs the results of a solve, as in `dyntrade brief results/results.h5`");
  const tidy::BriefRequest request{list_under(arguments, "--countries"), years_to_brief(arguments),
                                   arguments.get("--out")};
  ranks.on_root([&] {
    const tidy::BriefOutcome outcome = tidy::brief(results, request);
    for (const std::string& warning : outcome.warnings) warn(ranks, warning);
    fmt::print("{}", outcome.screen);
    std::fflush(stdout);
    if (request.folder) fmt::print(stderr, "Wrote {} to {}\n", listed(outcome.files), request.folder->string());
  });
  return ExitCode::done;
}

const Command brief_command(
    "brief", "Print GDP, prices, trade, revenue and jobs by year, for some countries or groups",
    {{"RESULTS", "FILE", "The results.h5 of a solve, or its folder", Arity::required},
     {"--countries", "LIST", "Countries or groups, such as USA,EU,WORLD (default: up to three that the shocks name)"},
     {"--years", "LIST", "Such as 2025,2026,2030 (default: the first, fifth and tenth year of the shocks)"},
     {"--out", "DIR", "The folder for brief.csv and brief.xlsx (default: write no files)"}},
    run_brief);

}  // namespace
}  // namespace dyntrade::cli
