#include "base/text_table.hpp"

#include <algorithm>
#include <bit>
#include <clocale>
#include <cmath>
#include <cwchar>
#include <stdexcept>

#include "base/format.hpp"

namespace dyntrade {
namespace {

constexpr std::string_view gap = "  ";

/// Asks in a locale of our own, because batch jobs often run in one that knows only ASCII.
int character_width(char32_t character) {
  static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", locale_t{});
  if (character < 0x80 || utf8 == locale_t{}) return 1;
  const locale_t previous = uselocale(utf8);
  const int width = wcwidth(static_cast<wchar_t>(character));
  uselocale(previous);
  return width < 0 ? 1 : width;
}

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines(1);
  for (const char letter : text) {
    if (letter == '\n') {
      lines.emplace_back();
    } else {
      lines.back() += letter;
    }
  }
  return lines;
}

}  // namespace

TextTable::TextTable(const std::vector<std::string>& headings, int text_columns)
    : columns_(headings.size()), text_columns_(text_columns) {
  for (std::size_t column = 0; column < columns_; ++column) {
    const std::vector<std::string> lines = lines_of(headings[column]);
    while (rows_.size() < lines.size()) rows_.emplace(rows_.begin(), columns_);
    const std::size_t top = rows_.size() - lines.size();
    for (std::size_t line = 0; line < lines.size(); ++line) rows_[top + line][column] = lines[line];
  }
  add_rule();
}

void TextTable::add_row(std::vector<std::string> cells) {
  if (cells.size() > columns_) throw std::logic_error("a table row has more cells than there are headings");
  cells.resize(columns_);
  for (std::string& cell : cells) cell = printable(std::move(cell));
  rows_.push_back(std::move(cells));
}

std::string TextTable::text() const {
  std::vector<int> widths(columns_);
  for (const auto& row : rows_) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], display_width(row[column]));
    }
  }
  std::string text;
  for (const auto& row : rows_) {
    std::string line;
    for (std::size_t column = 0; column < columns_; ++column) {
      const std::string cell = row.empty() ? std::string(widths[column], '-') : row[column];
      const std::string padding(widths[column] - display_width(cell), ' ');
      line += column < text_columns_ ? cell + padding : padding + cell;
      line += gap;
    }
    line.erase(line.find_last_not_of(' ') + 1);
    text += line + '\n';
  }
  return text;
}

std::string fixed(double value, int decimals) {
  if (std::isnan(value)) return "-";
  std::string text = fmt::format("{:.{}f}", value, decimals);
  if (text.find_first_not_of("-0.") == std::string::npos && text.starts_with('-')) text.erase(0, 1);
  return text;
}

std::string printable(std::string text) {
  const auto is_control = [](unsigned char letter) { return letter < ' ' || letter == 0x7f; };
  std::ranges::replace_if(text, is_control, ' ');
  return text;
}

std::string short_name(const std::string& name) {
  constexpr int widest = 34;
  std::string text = printable(name);
  if (display_width(text) <= widest) return text;
  constexpr std::string_view plus = " + ";
  int left_out = 0;
  const auto ending = [&] { return left_out > 0 ? fmt::format(" + {} more", left_out) : std::string(); };
  const auto too_wide = [&] { return display_width(text + ending()) > widest; };
  for (; too_wide() && text.find(plus) != std::string::npos; ++left_out) text.erase(text.rfind(plus));
  if (!too_wide()) return text + ending();
  std::size_t length = widest - ending().size() - 3;
  while (length > 0 && (text[length] & 0xC0) == 0x80) --length;
  return text.substr(0, length) + "..." + ending();
}

int display_width(std::string_view text) {
  int width = 0;
  for (std::size_t at = 0; at < text.size();) {
    const auto lead = static_cast<unsigned char>(text[at++]);
    const int length = std::countl_one(lead);
    char32_t character = lead & (0x7fU >> length);
    for (int taken = 1; taken < length && at < text.size() && (text[at] & 0xc0) == 0x80; ++taken) {
      character = character << 6 | (text[at++] & 0x3f);
    }
    width += character_width(character);
  }
  return width;
}

}  // namespace dyntrade
