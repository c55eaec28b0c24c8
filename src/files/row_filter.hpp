#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "base/faults.hpp"

namespace dyntrade {

/// By header, the values that a row may have in that column. A value that ends in * stands for all that start so.
using RowConditions = std::map<std::string, std::vector<std::string>>;

/// Keeps the rows that meet every condition, whatever their letter case and the leading zeros of their numbers.
class RowFilter {
 public:
  RowFilter() = default;
  /// A column that `header` lacks is a fault at `place`.
  RowFilter(const RowConditions& conditions, const std::vector<std::string>& header, const std::string& place,
            Faults& faults);

  /// `cell` gives the row's text in a column.
  bool keeps(const auto& cell) {
    bool kept = true;
    for (Condition& condition : conditions_) kept = condition.admits(cell(condition.column)) && kept;
    kept_any_ = kept_any_ || kept;
    rows_not_kept_ += kept ? 0 : 1;
    return kept;
  }
  long rows_not_kept() const { return rows_not_kept_; }

  /// After the last row: it is a fault if none was kept, and a value that no row has draws a warning.
  void report(const std::string& file, Faults& faults, std::vector<std::string>& warnings) const;

 private:
  struct Condition {
    int column = 0;
    std::string header;
    std::vector<std::string> values;
    std::vector<bool> was_met;
    /// The first few different cells, for messages.
    std::vector<std::string> seen;

    bool admits(std::string_view cell);
  };
  std::vector<Condition> conditions_;
  bool kept_any_ = false;
  long rows_not_kept_ = 0;
};

}  // namespace dyntrade
