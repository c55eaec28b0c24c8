#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace dyntrade::tidy {

/// docs/briefing.md gives the defaults that stand in for an empty list.
struct BriefRequest {
  std::vector<std::string> places;
  /// Calendar years, where the results use them.
  std::vector<int> years;
  std::optional<std::filesystem::path> folder;
};

struct BriefOutcome {
  std::string screen;
  std::vector<std::string> files, warnings;
};

/// Not collective. Briefs on a results.h5, or on the one in that folder, and writes all the files or none.
BriefOutcome brief(const std::filesystem::path& results, const BriefRequest& request);

}  // namespace dyntrade::tidy
