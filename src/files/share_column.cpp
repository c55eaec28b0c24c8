#include "files/share_column.hpp"

#include <cmath>

#include "base/format.hpp"

namespace dyntrade {

ShareColumn::ShareColumn(const CsvTable& table, int column) : table_(&table), column_(column) {
  const std::string& header = table.header()[column];
  const std::string plain = plain_header(header);
  header_says_per_cent_ = header.find('%') != std::string::npos || plain.find("percent") != std::string::npos ||
                          plain.find("pct") != std::string::npos;
  cells_say_per_cent_ = table.has_per_cent_sign(column);
}

double ShareColumn::share(int row, Faults& faults) const {
  const double number = table_->number_before_per_cent_sign(row, column_, faults);
  if (cells_say_per_cent_ && !header_says_per_cent_ && std::abs(number) > 0 &&
      !table_->text(row, column_).ends_with('%')) {
    faults.add(table_->place(row),
               fmt::format("{} has no per cent sign, and other rows do; write every value the same way", number));
  }
  return in_per_cent() ? number / 100 : number;
}

std::vector<std::string> share_headers(const std::string& name) {
  std::vector<std::string> headers{name + "rate"};
  for (const std::string& start : {name, name + "rate"}) {
    for (const char* unit : {"pct", "percent", "inpercent"}) headers.push_back(start + unit);
  }
  return headers;
}

}  // namespace dyntrade
