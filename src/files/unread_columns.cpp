#include "files/unread_columns.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "files/uncalculated.hpp"

namespace dyntrade {
namespace {

bool is_among(const std::string& plain, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, plain) > 0;
}

bool heads_a_remark(const std::string& plain) {
  return std::ranges::any_of(
      std::initializer_list<std::string_view>{"name", "note", "comment", "source", "desc", "label", "remark"},
      [&](std::string_view word) { return plain.find(word) != std::string::npos; });
}

bool says_something(std::string_view cell) {
  return !is_missing_value(cell) && !is_among(plain_header(cell), {"", "all", "total"});
}

bool is_figure(std::string_view cell) {
  return !cannot_be_number(cell) && read_number(without_per_cent_sign(cell)).is_number();
}

}  // namespace

UnreadColumns::UnreadColumns(const CsvTable& table, const std::set<int>& read, const CsvOptions& options)
    : read_(read) {
  std::set<std::string> harmless{"note", "notes", "comment", "comments", "remark", "remarks"};
  for (const std::string& header : options.harmless_headers) harmless.insert(plain_header(header));
  for (const auto& condition : options.where) harmless.insert(plain_header(condition.first));
  for (int column = 0; column < table.columns(); ++column) {
    const std::string plain = plain_header(table.header()[column]);
    const bool has_row_names = column == 0 && is_among(plain, {"", "unnamed0", "index"});
    if (!read.contains(column) && !has_row_names && !harmless.contains(plain))
      doubtful_.push_back({column, heads_a_remark(plain)});
  }
}

void UnreadColumns::look_at(const CsvTable& rows) {
  for (const int column : read_) {
    for (int row = 0; row < rows.rows(); ++row) require_calculated(rows.text(row, column), rows.name(), rows.line(row));
  }
  for (auto& [column, is_headed_as_remark, matters] : doubtful_) {
    for (int row = 0; row < rows.rows() && !matters; ++row)
      matters = is_headed_as_remark ? is_figure(rows.text(row, column)) : says_something(rows.text(row, column));
  }
}

std::vector<int> UnreadColumns::columns() const {
  std::vector<int> found;
  for (const Doubtful& doubtful : doubtful_) {
    if (doubtful.matters) found.push_back(doubtful.column);
  }
  return found;
}

std::string unread_columns_warning(const CsvTable& table, const std::vector<int>& columns,
                                   const std::vector<std::string>& lacking) {
  std::vector<std::string> headers;
  for (const int column : columns) {
    const std::string& header = table.header()[column];
    headers.push_back(header.empty() ? fmt::format("{} (with no header)", column + 1) : in_quotes(header));
  }
  const bool is_one = columns.size() == 1;
  const std::string rename =
      lacking.empty() ? "" : fmt::format("holds one of ours ({}), give it that header; if it ", listed(lacking));
  return fmt::format(
      "{}: the column{} {} {} not read; if {} {}changes what a row means, edit the rows; otherwise "
      "delete it, or call it 'note'",
      table.header_place(), is_one ? "" : "s", listed(headers), is_one ? "is" : "are", is_one ? "it" : "a column",
      rename);
}

}  // namespace dyntrade
