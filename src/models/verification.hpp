#pragma once

#include <optional>
#include <string>
#include <vector>

namespace dyntrade {

struct ConditionError {
  std::string condition;
  /// Relative; infinite where a value is not a number.
  double error = 0;
  /// Such as "USA, year 3"; empty where the error is 0.
  std::string place;
};

/// What a check of a results file found.
struct Verification {
  /// The largest error in each condition; never empty.
  std::vector<ConditionError> errors;
  /// The error that the solve's own residual can explain.
  double usual_limit = 0;
  /// Absent where the file has no checksum.
  std::optional<bool> checksum_matches;
};

}  // namespace dyntrade
