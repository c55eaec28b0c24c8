#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dyntrade {

/// Aligned columns for the terminal.
class TextTable {
 public:
  /// The first `text_columns` are aligned left and the rest right. A '\n' in a heading starts another line of it.
  explicit TextTable(const std::vector<std::string>& headings, int text_columns = 1);

  /// Missing cells are blank.
  void add_row(std::vector<std::string> cells);
  void add_rule() { rows_.emplace_back(); }

  /// Every line ends in a newline.
  std::string text() const;

 private:
  std::size_t columns_;
  std::size_t text_columns_;
  /// The headings come first; an empty row is a rule.
  std::vector<std::vector<std::string>> rows_;
};

/// A number for a table: never "-0.00", and "-" for NaN.
std::string fixed(double value, int decimals);

/// With blanks for control characters, which in a user's text would break a line or drive the terminal.
std::string printable(std::string text);

/// A country's name, cut to a width that keeps a table readable. Of a region's members it keeps the first few.
std::string short_name(const std::string& name);

/// How many columns of a terminal UTF-8 text takes.
int display_width(std::string_view text);

}  // namespace dyntrade
