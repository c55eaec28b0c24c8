#pragma once

#include <concepts>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace dyntrade {

/// Builds a CSV file in memory:  csv.add("USA").add(1.5).end_row();  write_atomically(file, csv.text());
class CsvWriter {
 public:
  explicit CsvWriter(const std::vector<std::string>& header);

  /// Text that a spreadsheet would run as a formula gets an apostrophe in front.
  CsvWriter& add(std::string_view text);
  /// With the fewest digits that read back exactly; NaN is an empty cell.
  CsvWriter& add(double value);
  template <std::integral Integer>
  CsvWriter& add(Integer value) {
    return add_cell(std::to_string(value));
  }
  /// Throws std::logic_error unless the row is as long as the header.
  void end_row();

  const std::string& text() const { return text_; }
  /// Hands over the text so far and forgets it, for a file that is written piece by piece.
  std::string take() { return std::exchange(text_, {}); }

 private:
  CsvWriter& add_cell(std::string_view cell);

  std::string text_;
  std::size_t columns_;
  std::size_t cells_in_row_ = 0;
};

}  // namespace dyntrade
