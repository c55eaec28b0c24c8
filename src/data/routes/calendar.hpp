#pragma once

#include <string>
#include <vector>

#include "base/faults.hpp"

namespace dyntrade {

/// Turns the years that a user writes into the model's, which count from 1.
class Calendar {
 public:
  /// It records in `faults` and `warnings`, which must outlive it.
  Calendar(int first_year, int horizon, Faults& faults, std::vector<std::string>& warnings)
      : first_year_(first_year), horizon_(horizon), faults_(faults), warnings_(warnings) {}

  int first_year() const { return first_year_; }
  int written_year(int model_year) const { return model_year + first_year_ - 1; }
  /// After a fault, the answer is 1.
  int model_year(int written, const std::string& place);

 private:
  int first_year_;
  int horizon_;
  Faults& faults_;
  std::vector<std::string>& warnings_;
  bool warned_ = false;
};

}  // namespace dyntrade
