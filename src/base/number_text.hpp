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

/// Empty, or a mark for a missing value in Excel, R, Stata or the World Bank's files.
bool is_missing_value(std::string_view text);

}  // namespace dyntrade
