#include "files/csv_writer.hpp"

#include <charconv>
#include <cmath>
#include <stdexcept>

#include "base/format.hpp"

namespace dyntrade {
namespace {

bool is_number(std::string_view text) {
  double value = 0;
  const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), value);
  return fault == std::errc() && end == text.data() + text.size() && std::isfinite(value);
}

/// Quoting does not stop a spreadsheet from running a cell, and some skip the blanks in front of a formula.
bool looks_like_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  return first != std::string_view::npos && std::string_view("=+-@").find(text[first]) != std::string_view::npos &&
         !is_number(text);
}

}  // namespace

CsvWriter::CsvWriter(const std::vector<std::string>& header) : columns_(header.size()) {
  for (const std::string& name : header) add(name);
  end_row();
}

CsvWriter& CsvWriter::add(std::string_view text) {
  const std::string cell = (looks_like_formula(text) ? "'" : "") + std::string(text);
  // Semicolons and tabs split cells in some locales, and readers trim blanks that are not quoted.
  if (cell.find_first_of(",;\t\"\r\n") == std::string::npos && !cell.starts_with(' ') && !cell.ends_with(' ')) {
    return add_cell(cell);
  }
  std::string quoted = "\"";
  for (const char letter : cell) quoted.append(letter == '"' ? 2 : 1, letter);
  return add_cell(quoted + '"');
}

CsvWriter& CsvWriter::add(double value) {
  if (std::isnan(value)) return add_cell("");
  return add_cell(value == 0 ? "0" : fmt::format("{}", value));
}

CsvWriter& CsvWriter::add_cell(std::string_view cell) {
  if (cells_in_row_++ > 0) text_ += ',';
  text_ += cell;
  return *this;
}

void CsvWriter::end_row() {
  if (cells_in_row_ != columns_) {
    throw std::logic_error(fmt::format("a CSV row has {} cells for {} columns", cells_in_row_, columns_));
  }
  cells_in_row_ = 0;
  text_ += '\n';
}

}  // namespace dyntrade
