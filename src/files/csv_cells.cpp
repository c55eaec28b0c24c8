// The columns and cells of a CsvTable that has been parsed, and how its numbers are read.

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "files/csv_reader.hpp"

namespace dyntrade {
namespace {

std::string_view without_per_cent_sign(std::string_view cell) {
  return cell.ends_with('%') ? trimmed(cell.substr(0, cell.size() - 1)) : cell;
}

}  // namespace

/// A column's own numbers decide; where none of them can, those of the other wanted columns do.
void CsvTable::settle_decimal_marks(char delimiter) {
  decimal_marks_.assign(columns(), 0);
  std::vector<long> lead_of_points(columns());
  std::vector<bool> has_commas(columns());
  std::vector<bool> is_wanted(columns(), wanted_.empty());
  for (const Wanted& wanted : wanted_) {
    if (wanted.position) is_wanted[*wanted.position] = true;
  }
  std::set<char> shown;
  for (int row = 0; row < rows(); ++row) {
    for (int c = 0; c < columns(); ++c) {
      if (text(row, c).find_first_of(".,") == std::string_view::npos) continue;
      const NumberText number = read_number(without_per_cent_sign(text(row, c)));
      if (number.is_number() && text(row, c).find(',') != std::string_view::npos) has_commas[c] = true;
      if (number.with_point.has_value() == number.with_comma.has_value()) continue;
      lead_of_points[c] += number.with_point ? 1 : -1;
      decimal_marks_[c] = lead_of_points[c] >= 0 ? '.' : ',';
      if (is_wanted[c]) shown.insert(number.with_point ? '.' : ',');
    }
  }
  // One setting serves several files, which need not all come from the same program.
  if (const char stated = options_.decimal_mark; stated != 0) {
    if (shown.empty() || shown.contains(stated)) return decimal_marks_.assign(columns(), stated);
    warnings_.push_back(fmt::format("{}: read with the decimal {} that its numbers show, despite {}.decimal", name_,
                                    stated == '.' ? "comma" : "point", options_.settings_table));
  }
  for (int c = 0; c < columns(); ++c) {
    if (decimal_marks_[c] != 0) continue;
    if (shown.size() == 1) decimal_marks_[c] = *shown.begin();
    // Plain CSV has decimal points, but a comma within one of its numbers could be either mark.
    if (!shown.contains(',') && delimiter == ',' && !has_commas[c]) decimal_marks_[c] = '.';
  }
}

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

std::string_view CsvTable::text(int row, int column) const {
  const std::size_t cell = static_cast<std::size_t>(row) * header_.size() + column;
  return std::string_view(cells_).substr(offsets_[cell], offsets_[cell + 1] - offsets_[cell]);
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
  std::string plain = lower_case(header);
  std::erase_if(plain, [](unsigned char letter) { return letter < 0x80 && std::isalnum(letter) == 0; });
  for (std::size_t at = 0; (at = plain.find("\xC2\xA0", at)) != std::string::npos;) plain.erase(at, 2);
  return plain;
}

}  // namespace dyntrade
