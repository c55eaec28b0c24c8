#include "base/number_text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <string>

#include "base/text.hpp"

namespace dyntrade {
namespace {

using namespace std::string_view_literals;

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

bool skip(std::string_view& text, std::string_view start) {
  if (!text.starts_with(start)) return false;
  text.remove_prefix(start.size());
  return true;
}

std::string_view take_digits(std::string_view& text) {
  std::size_t length = 0;
  // Eight at a time, while every byte lies between 0x30 and 0x39.
  for (std::uint64_t word = 0; length + 8 <= text.size(); length += 8) {
    constexpr std::uint64_t ones = 0x0101010101010101, upper_halves = 0xF0 * ones;
    std::memcpy(&word, &text[length], 8);
    if ((word & upper_halves) != 0x30 * ones || ((word + 6 * ones) & upper_halves) != 0x30 * ones) break;
  }
  while (length < text.size() && is_digit(text[length])) ++length;
  const std::string_view digits = text.substr(0, length);
  text.remove_prefix(digits.size());
  return digits;
}

/// Appends the groups that follow the first: threes, or India's twos before a last three. False if they are neither.
bool take_thousands(std::string_view& text, std::string_view first, char other_mark, std::string& plain) {
  const std::array separators{
      std::string_view(&other_mark, 1), " "sv, "'"sv, "’"sv, "\xC2\xA0"sv, "\xE2\x80\xAF"sv, "\xE2\x80\x89"sv};
  const auto* separator = std::ranges::find_if(separators, [&](auto start) { return text.starts_with(start); });
  if (separator == separators.end()) return true;
  if (first.empty() || first.size() > 3 || first[0] == '0') return false;
  std::size_t last_length = 0;
  while (skip(text, *separator)) {
    const std::string_view group = take_digits(text);
    last_length = group.size();
    if (last_length != 3 && (last_length != 2 || *separator != "," || first.size() > 2)) return false;
    plain += group;
  }
  return last_length == 3;
}

std::optional<double> read_with(std::string_view text, char mark) {
  std::string plain;
  if (skip(text, "-") || skip(text, "−")) {
    plain = "-";
  } else {
    skip(text, "+");
  }
  const std::string_view first = take_digits(text);
  plain += first;
  if (!text.empty() && !take_thousands(text, first, mark == '.' ? ',' : '.', plain)) return std::nullopt;
  const bool grouped = plain.size() > first.size() + 1;
  std::string_view fraction;
  if (skip(text, std::string_view(&mark, 1))) {
    fraction = take_digits(text);
    (plain += '.') += fraction;
  }
  if (first.empty() && fraction.empty()) return std::nullopt;
  if (!grouped && (skip(text, "e") || skip(text, "E"))) {
    plain += skip(text, "-") ? "e-" : (skip(text, "+"), "e");
    const std::string_view exponent = take_digits(text);
    if (exponent.empty()) return std::nullopt;
    plain += exponent;
  }
  if (!text.empty()) return std::nullopt;
  double value = 0;
  if (std::from_chars(plain.data(), plain.data() + plain.size(), value).ec == std::errc()) return value;
  return std::strtod(plain.c_str(), nullptr);
}

}  // namespace

NumberText read_number(std::string_view text) {
  if (cannot_be_number(text)) return {};
  NumberText number{.with_point = read_with(text, '.')};
  number.with_comma = text.find_first_of(".,") == std::string_view::npos ? number.with_point : read_with(text, ',');
  return number;
}

DecimalMarks possible_marks(std::string_view text) {
  std::string_view rest = text;
  if (const std::string_view whole = take_digits(rest); !whole.empty()) {
    if (rest.empty()) return {.point = true, .comma = true};
    const char mark = rest[0];
    rest.remove_prefix(1);
    const bool may_be_thousands = take_digits(rest).size() == 3 && whole.size() <= 3 && whole[0] != '0';
    if (rest.empty() && mark == '.') return {.point = true, .comma = may_be_thousands};
    if (rest.empty() && mark == ',') return {.point = may_be_thousands, .comma = true, .comma_is_written = true};
  }
  const NumberText number = read_number(text);
  return {number.with_point.has_value(), number.with_comma.has_value(), text.find(',') != std::string_view::npos};
}

std::string_view without_per_cent_sign(std::string_view text) {
  return text.ends_with('%') ? trimmed(text.substr(0, text.size() - 1)) : text;
}

bool is_missing_value(std::string_view text) {
  static constexpr std::array marks{""sv,     "na"sv, "n/a"sv, "#n/a"sv, "n.a."sv, "nan"sv,
                                    "null"sv, "."sv,  ".."sv,  "..."sv,  "-"sv};
  return std::ranges::find(marks, lower_case(text)) != marks.end();
}

}  // namespace dyntrade
