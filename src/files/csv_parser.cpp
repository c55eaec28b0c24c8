#include "files/csv_parser.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "files/uncalculated.hpp"

namespace dyntrade {
namespace {

bool is_remark(const RecordView& record) {
  const std::string_view first = record.fields[0];
  return first.starts_with('#') && !record.first_is_quoted &&
         (first.starts_with("# ") || (first == "#" && record.filled == 1));
}

bool holds_number(const RecordView& record) {
  return std::ranges::any_of(record.fields, [](std::string_view field) { return read_number(field).is_number(); });
}

/// Prose that does not fill a row, such as "Source: our own".
bool is_note(const RecordView& record, int columns) {
  const std::string_view first = record.fields[0];
  return columns > 1 && (record.width == 1 || static_cast<int>(record.fields.size()) < columns) &&
         first.find(' ') < first.find_first_of(",;\t|") && !holds_number(record);
}

}  // namespace

void stream_text(const TableFile& file, TextDecoder& decoder, const TextPieces& pieces, const PieceSink& use) {
  std::string bytes, text;
  const auto decode = [&](bool at_end) {
    text = text.empty() ? decoder.take_lines(bytes, at_end) : std::move(text) + decoder.take_lines(bytes, at_end);
  };
  bytes.reserve(pieces.bytes);
  std::size_t due = pieces.bytes, size = 0;
  bool wanted = true;
  stream_table(file, [&](std::string_view block) {
    if (pieces.is_limited) require_within_limit(size += block.size(), file.name);
    if ((bytes += block).size() < due) return true;
    decode(false);
    const std::optional<std::size_t> used = text.empty() ? 0 : use(text, false);
    text.erase(0, used.value_or(0));
    const std::size_t left = bytes.size() + text.size();
    if (left > pieces.longest_row)
      throw InputError(file.name + ": a row or a quoted field has no end; save the file again as CSV");
    // What is left is parsed again, so a piece at least as long keeps the time linear.
    due = bytes.size() + std::max(pieces.bytes, left);
    bytes.reserve(due);
    return wanted = used.has_value();
  });
  if (!wanted) return;
  decode(true);
  use(text, true);
}

std::size_t CsvParser::take(std::string_view text, bool at_end) {
  CsvRecords records(text, layout_.delimiter, line_, at_end);
  if (!std::exchange(has_header_, true)) {
    read_header(records);
  } else if (has_row_names_ && !misjudged_row_names_) {
    misjudged_row_names_ = !rows_have_names(records);
  }
  table_.text_ = text;
  table_.cells_.clear();
  table_.lines_.clear();
  read_rows(records, text);
  line_ = records.line();
  return text.size() - records.rest().size();
}

void CsvParser::finish(const TextDecoder& decoder) {
  if (decoder.guessed_from_line() != 0) {
    const std::string& keys = table_.options_.settings_table;
    table_.warnings_.push_back(
        fmt::format("{}:{}: not Unicode, so read as Windows-1252; if names look wrong, {}save it as UTF-8",
                    table_.name_, decoder.guessed_from_line(), keys.empty() ? "" : "set " + keys + ".encoding or "));
  }
  faults_.add(row_faults_);
  filter_.report(table_.name_, faults_, table_.warnings_);
  table_.rows_not_chosen_ = filter_.rows_not_kept();
  if (notes_.empty()) return;
  table_.warnings_.push_back(fmt::format("{}:{}: skipped as a note below the table", table_.name_, notes_[0].first));
}

void CsvParser::read_header(CsvRecords& records) {
  if (layout_.header_line == 0) throw InputError(table_.name_ + ": the file is empty; it needs a header and rows");
  RecordView record;
  std::vector<RecordView> titles;
  while (records.next(record) && record.line < layout_.header_line) {
    if (!layout_.has_upper_headers) titles.push_back(record);
  }
  for (const RecordView& title : titles) {
    // Sorting a file's lines puts rows above its header, and skipping them would make zeros of their flows.
    if (title.filled < std::max(record.filled, 3) || !holds_number(title) || is_remark(title)) continue;
    faults_.add(fmt::format("{}:{}", table_.name_, title.line),
                "this looks like a row above the header; move the header up");
  }
  table_.header_line_ = record.line;
  if (record.fields.size() > limits::csv_columns) {
    throw InputError(fmt::format("{}: more than the limit of {} columns; keep only those needed", table_.header_place(),
                                 limits::csv_columns));
  }
  std::vector<std::string>& header = table_.header_;
  header.assign(record.fields.begin(), record.fields.begin() + record.width);
  for (const int column : record.with_doubled_quotes) header[column] = with_single_quotes(header[column]);
  for (const std::string& cell : header) require_calculated(cell, table_.name_, record.line);
  header_width_ = std::max(record.width, layout_.columns);
  header.resize(header_width_);
  header_fields_ = record.fields.size();
  has_row_names_ = has_row_names_ && rows_have_names(records) && named_rows_ > 0;
  if (has_row_names_) header.insert(header.begin(), "");
  filter_ = RowFilter(table_.options_.where, header, table_.header_place(), faults_);
}

bool CsvParser::rows_have_names(CsvRecords records) {
  for (RecordView record; records.next(record); ++named_rows_) {
    const bool named = record.first_is_quoted || record.fields[0] == std::to_string(named_rows_ + 1);
    if (!named || record.width != header_width_ + 1) return false;
  }
  return true;
}

void CsvParser::refuse_length(int line, std::size_t fields) {
  const bool split_field = static_cast<int>(fields) > table_.columns() && layout_.delimiter == ',';
  row_faults_.add(fmt::format("{}:{}", table_.name_, line),
                  fmt::format("the header has {} fields and this row has {}; {}", table_.columns(), fields,
                              split_field ? "put names and numbers that hold a comma in double quotes"
                                          : "give every row one field for each column"));
}

void CsvParser::read_rows(CsvRecords& records, std::string_view text) {
  const int columns = table_.columns();
  for (RecordView record; records.next(record);) {
    if (is_remark(record)) continue;
    if (record.broken_quote) {
      row_faults_.add(fmt::format("{}:{}", table_.name_, record.line),
                      "a quoted field does not end at its closing quote; close it, and double any quote within it");
    } else if (is_note(record, columns)) {
      notes_.emplace_back(record.line, record.width);
    } else {
      for (const auto& [line, fields] : notes_) refuse_length(line, fields);
      notes_.clear();
      const bool is_padded = record.fields.size() > std::max<std::size_t>(header_fields_, columns);
      if (record.width > columns || std::ssize(record.fields) < columns ||
          (is_padded && !is_uniformly_padded(record))) {
        refuse_length(record.line, record.fields.size());
      } else {
        keep(record, text);
      }
    }
  }
}

/// Empty fields after the last column are harmless unless they hide a shift: a split field before an empty one.
bool CsvParser::is_uniformly_padded(const RecordView& record) const {
  return fields_in_first_row_ == 0 || record.fields.size() == fields_in_first_row_;
}

void CsvParser::keep(const RecordView& record, std::string_view text) {
  if (fields_in_first_row_ == 0) fields_in_first_row_ = record.fields.size();
  std::vector<CsvTable::Cell>& cells = table_.cells_;
  const std::size_t first = cells.size();
  for (const std::string_view field : std::span(record.fields).first(table_.columns()))
    cells.push_back({static_cast<std::uint32_t>(field.data() - text.data()), static_cast<std::uint32_t>(field.size())});
  for (const int column : record.with_doubled_quotes) {
    const std::string single = with_single_quotes(record.fields[column]);
    CsvTable::Cell& cell = cells[first + column];
    cell.size = static_cast<std::uint32_t>(single.copy(&table_.text_[cell.start], single.size()));
  }
  const auto tested = [&](int column) {
    require_calculated(record.fields[column], table_.name_, record.line);
    return table_.text(table_.rows(), column);
  };
  if (filter_.keeps(tested)) {
    table_.lines_.push_back(record.line);
  } else {
    cells.resize(first);
  }
}

}  // namespace dyntrade
