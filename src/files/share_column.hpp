#pragma once

#include <string>
#include <vector>

#include "files/csv_reader.hpp"

namespace dyntrade {

/// A column of rates. They are shares, such as 0.034, unless the header or the cells say that they are in per cent.
class ShareColumn {
 public:
  /// It refers to the table, which must outlive it.
  ShareColumn(const CsvTable& table, int column);

  int column() const { return column_; }
  bool in_per_cent() const { return header_says_per_cent_ || cells_say_per_cent_; }
  /// NaN after a fault.
  double share(int row, Faults& faults) const;

 private:
  const CsvTable* table_;
  int column_;
  bool header_says_per_cent_ = false;
  bool cells_say_per_cent_ = false;
};

/// The headers that a column of `name` may have in place of that name, such as tariff_rate and tariff_pct.
std::vector<std::string> share_headers(const std::string& name);

}  // namespace dyntrade
