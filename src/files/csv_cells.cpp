// The columns and cells of a CsvTable that has been parsed, and how its numbers are read.

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "files/csv_reader.hpp"

namespace dyntrade {

std::optional<int> CsvTable::find(const std::string& column_name) const {
  for (const Wanted& wanted : wanted_) {
    if (wanted.name == column_name) return wanted.position;
  }
  const std::string plain = plain_header(column_name);
  for (int c = 0; c < columns(); ++c) {
    if (plain_header(header_[c]) == plain) return c;
  }
  return std::nullopt;
}

std::optional<int> CsvTable::find_any(const std::vector<std::string>& headers) const {
  for (const std::string& header : headers) {
    const auto found = std::ranges::find(header_, plain_header(header), plain_header);
    if (found != header_.end()) return static_cast<int>(found - header_.begin());
  }
  return std::nullopt;
}

int CsvTable::column(const std::string& column_name) const {
  if (const std::optional<int> position = find(column_name)) return *position;
  throw InputError(
      fmt::format("{}: no column {}; its columns are {}", header_place(), in_quotes(column_name), listed(header_)));
}

const std::map<std::string, int>& CsvTable::tally(const std::string& column_name) const {
  return wanted_.at(std::ranges::find(wanted_, column_name, &Wanted::name) - wanted_.begin()).tally;
}

bool CsvTable::has_per_cent_sign(int column) const {
  if (!has_per_cent_sign_.empty()) return has_per_cent_sign_[column];
  for (int row = 0; row < rows(); ++row) {
    if (text(row, column).ends_with('%')) return true;
  }
  return false;
}

bool CsvTable::is_number(int row, int column) const { return read_number(text(row, column)).is_number(); }

double CsvTable::number(int row, int column) const {
  Faults faults;
  const double value = number(row, column, faults);
  faults.throw_if_any();
  return value;
}

double CsvTable::number(int row, int column, Faults& faults) const {
  return number_in(text(row, column), row, column, faults);
}

double CsvTable::number_before_per_cent_sign(int row, int column, Faults& faults) const {
  return number_in(without_per_cent_sign(text(row, column)), row, column, faults);
}

double CsvTable::number_in(std::string_view cell, int row, int column, Faults& faults) const {
  const char mark = decimal_marks_[column];
  // Nearly every number of a large file is a plain one.
  double plain = 0;
  const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), plain);
  if (mark == '.' && error == std::errc() && end == cell.data() + cell.size() && std::isfinite(plain)) return plain;
  const NumberText number = read_number(cell);
  const std::optional<double>& value =
      mark == ',' || (mark == 0 && !number.with_point) ? number.with_comma : number.with_point;
  const bool open = mark == 0 && number.with_point && number.with_comma && number.with_point != number.with_comma;
  if (value && !open && std::isfinite(*value)) return *value;

  std::string fault = number_fault(number, column);
  if (is_missing_value(cell)) fault = "a missing value; fill it in";
  if (plain_header(cell).starts_with("inf") || (value && std::isinf(*value))) fault = "infinite; give a finite number";
  faults.add(place(row), fmt::format("{} is {}: {}", header_[column], cell.empty() ? "empty" : in_quotes(cell), fault));
  return NAN;
}

std::string CsvTable::number_fault(const NumberText& number, int column) const {
  if (!number.is_number()) return "not a number; write digits alone, without units or signs such as % and $";
  const std::string key = options_.settings_table + ".decimal";
  const bool has_key = !options_.settings_table.empty();
  if (number.with_point && number.with_comma) {
    return fmt::format(
        "that is {} with a decimal point and {} with a decimal comma, and no other number settles it; {}",
        *number.with_point, *number.with_comma,
        has_key ? "set " + key + " to \"point\" or \"comma\"" : "save it as plain CSV, with decimal points");
  }
  return fmt::format(
      "{} a decimal {}; write every number that way",
      options_.decimal_mark == decimal_marks_[column] && has_key ? key + " asks for" : "the rest of the column has",
      decimal_marks_[column] == '.' ? "point" : "comma");
}

std::string CsvTable::place(int row) const { return fmt::format("{}:{}", name_, lines_[row]); }

std::string CsvTable::header_place() const { return fmt::format("{}:{}", name_, header_line_); }

std::string plain_header(std::string_view header) {
  // Each byte as it is compared, or 0 for one that is left out. Every cell of a file's first rows comes through here.
  static constexpr std::array<char, 256> kept = [] {
    std::array<char, 256> letters{};
    for (int byte = 0; byte < 256; ++byte) {
      const int lower = byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte;
      if (lower >= 0x80 || (lower >= 'a' && lower <= 'z') || (lower >= '0' && lower <= '9'))
        letters[byte] = static_cast<char>(lower);
    }
    return letters;
  }();
  std::string plain(header);
  char* end = plain.data();
  for (const unsigned char byte : header) {
    *end = kept[byte];
    end += kept[byte] != 0 ? 1 : 0;
  }
  plain.resize(end - plain.data());
  for (std::size_t at = 0; (at = plain.find("\xC2\xA0", at)) != std::string::npos;) plain.erase(at, 2);
  return plain;
}

}  // namespace dyntrade
