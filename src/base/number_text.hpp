#pragma once

#include <optional>
#include <string_view>

namespace dyntrade {

/// A cell read under both conventions: "1,234" is 1234 with a decimal point and 1.234 with a decimal comma.
struct NumberText {
  std::optional<double> with_point;
  std::optional<double> with_comma;

  bool is_number() const { return with_point || with_comma; }
};

/// Takes signs, exponents, and thousands set apart by the other mark, spaces or apostrophes. A number too large for
/// a double is infinite.
NumberText read_number(std::string_view text);

/// A quick test that is true of most cells that are no numbers, since those are codes and names.
inline bool cannot_be_number(std::string_view text) { return text.empty() || (text[0] >= 'A' && text[0] <= 'z'); }

/// With which decimal marks read_number finds a number in a cell.
struct DecimalMarks {
  bool point = false, comma = false;
  /// Whether the cell has a comma, in either role.
  bool comma_is_written = false;
};
/// Much faster than read_number for the usual numbers.
DecimalMarks possible_marks(std::string_view text);

/// "3.4" for "3.4%" and "3.4 %".
std::string_view without_per_cent_sign(std::string_view text);

/// Empty, or a mark for a missing value in Excel, R, Stata or the World Bank's files.
bool is_missing_value(std::string_view text);

}  // namespace dyntrade
