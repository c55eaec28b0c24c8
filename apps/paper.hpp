#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include "command.hpp"

namespace dyntrade::cli {

/// The options of `dyntrade reproduce`.
struct PaperRequest {
  const Arguments& arguments;

  /// A folder of observations, which do not ship.
  std::optional<std::filesystem::path> data() const { return arguments.get("--data"); }
  /// Where the tables go as files; without it they are only printed.
  std::optional<std::filesystem::path> out() const { return arguments.get("--out"); }
};

/// A paper that `dyntrade reproduce --paper NAME` knows. One defined in this folder adds itself to the program.
struct Paper {
  /// Runs on every rank, and prints our figures beside the published ones from rank 0.
  using Run = std::function<void(const PaperRequest&, const Communicator&)>;

  Paper(std::string name, std::string paper_citation, Run paper_run);

  std::string citation;
  Run run;
};

/// By name.
std::map<std::string, const Paper*>& papers();

}  // namespace dyntrade::cli
