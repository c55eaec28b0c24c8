#include <algorithm>
#include <chrono>
#include <cmath>

#include "base/format.hpp"
#include "files/formats/formats.hpp"

namespace dyntrade::formats {

std::string date_text(double days) {
  if (!(std::abs(days) < 3e6)) return "a date out of range";
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(std::lround(std::floor(days))))};
  return fmt::format("{:04}-{:02}-{:02}", int{date.year()}, unsigned{date.month()}, unsigned{date.day()});
}

void CellWriter::start_cell() {
  if (text_.size() >= block_bytes) flush();
  if (cells_++ > 0) text_ += ',';
}

void CellWriter::add_text(std::string_view text) {
  start_cell();
  const bool quoted = text.find_first_of(",;\t|\"") != std::string_view::npos;
  if (quoted) text_ += '"';
  for (const char letter : text) text_.append(letter == '"' ? 2 : 1, letter == '\n' || letter == '\r' ? ' ' : letter);
  if (quoted) text_ += '"';
}

void CellWriter::add_number(std::string_view digits) {
  start_cell();
  const bool in_per_cent = digits.ends_with('%');
  if (in_per_cent) digits.remove_suffix(1);
  text_ += digits;
  // With just three decimals, the point could be taken for a mark of thousands.
  if (digits.size() > 4 && digits[digits.size() - 4] == '.') text_ += '0';
  if (in_per_cent) text_ += '%';
}

void CellWriter::end_row(double share_done) {
  widest_ = std::max(widest_, cells_);
  if (cells_ > 0) text_.append(widest_ - cells_, ',');
  text_ += '\n';
  cells_ = 0;
  share_done_ = share_done;
}

void CellWriter::flush() {
  wanted_ = wanted_ && sink_(text_, share_done_);
  text_.clear();
}

}  // namespace dyntrade::formats
