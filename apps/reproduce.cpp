#include "base/format.hpp"
#include "command.hpp"
#include "paper.hpp"

namespace dyntrade::cli {

Paper::Paper(std::string name, std::string paper_citation, Run paper_run)
    : citation(std::move(paper_citation)), run(std::move(paper_run)) {
  papers()[std::move(name)] = this;
}

std::map<std::string, const Paper*>& papers() {
  static std::map<std::string, const Paper*> all;
  return all;
}

namespace {

const Paper& find_paper(const std::string& name) {
  const auto found = papers().find(name);
  if (found != papers().end()) return *found->second;
  std::string known;
  for (const auto& entry : papers()) known += (known.empty() ? "" : ", ") + entry.first;
  throw InputError(fmt::format("--paper: unknown paper '{}': use one of {}", name, known));
}

ExitCode reproduce(const Arguments& arguments, const Communicator& ranks) {
  if (arguments.has("--list")) {
    if (ranks.is_root()) {
      for (const auto& [name, paper] : papers()) fmt::print("{:<20}{}\n", name, paper->citation);
    }
    return ExitCode::done;
  }
  const std::string chosen = arguments.get("--paper").value_or("rss2017");
  const Paper& paper = find_paper(chosen);
  paper.run({arguments}, ranks);
  return ExitCode::done;
}

const Command reproduce_command("reproduce", "Print a paper's tables beside ours",
                                {{"--paper", "NAME", "Which paper (default: rss2017, Ravikumar, Santacreu and Sposi)"},
                                 {"--list", "", "List the papers and stop", Arity::flag},
                                 {"--data", "DIR", "Observations, for the results that compare the model with data"},
                                 {"--out", "DIR", "Also write the tables and the solved paths here"}},
                                reproduce);

}  // namespace
}  // namespace dyntrade::cli
