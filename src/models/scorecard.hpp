#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace dyntrade {

/// One figure of a paper beside ours.
struct PublishedFigure {
  /// Where the paper prints it, such as "Table 2". Counts and the panels of the picture go by it.
  std::string table;
  std::string case_name, statistic;
  double published = 0, ours = 0, tolerance = 0;
  /// Why ours differs, where a computation shows why. A guess is no reason.
  std::string reason;

  /// "met" within the tolerance. Outside it, or where ours is NaN, "explained" if there is a reason and else "missed".
  std::string_view verdict() const;
};

/// What `dyntrade reproduce` compares, in the same form for every paper.
using Scorecard = std::vector<PublishedFigure>;

/// Those of scorecard.csv.
inline constexpr std::array<const char*, 8> scorecard_columns{"table", "case",      "statistic", "published",
                                                              "ours",  "tolerance", "verdict",   "reason"};

struct VerdictCounts {
  std::string table;
  int met = 0, explained = 0, missed = 0;
};

/// For each table in the order of its first figure, and last for "All".
std::vector<VerdictCounts> count_verdicts(const Scorecard& figures);

/// The counts, for the terminal.
std::string scorecard_text(const Scorecard& figures);
std::string scorecard_csv(const Scorecard& figures);

}  // namespace dyntrade
