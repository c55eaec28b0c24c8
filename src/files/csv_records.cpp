#include "files/csv_records.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

#include "base/limits.hpp"
#include "base/text.hpp"

namespace dyntrade {
namespace {

constexpr std::size_t records_in_sample = 50;

/// Up to the delimiter or the line's end. Much of the time of reading is spent here, so it takes eight bytes at once.
inline std::size_t field_length(std::string_view text, char delimiter) {
  constexpr std::uint64_t ones = 0x0101010101010101;
  std::size_t length = 0;
  for (; std::endian::native == std::endian::little && length + 8 <= text.size(); length += 8) {
    std::uint64_t word = 0;
    std::memcpy(&word, &text[length], 8);
    // The lowest bit that is set is the top one of the first byte to match.
    const auto matches = [word](unsigned char letter) {
      const std::uint64_t differences = word ^ (ones * letter);
      return (differences - ones) & ~differences & (ones << 7U);
    };
    if (const std::uint64_t found = matches(delimiter) | matches('\n')) return length + std::countr_zero(found) / 8;
  }
  while (length < text.size() && text[length] != delimiter && text[length] != '\n') ++length;
  return length;
}

inline bool is_visible_ascii(char letter) { return letter > ' ' && letter < 0x7F; }

CsvRecord copy_of(const RecordView& view) {
  CsvRecord record{view, {view.fields.begin(), view.fields.end()}};
  for (const int field : view.with_doubled_quotes) record.fields[field] = with_single_quotes(view.fields[field]);
  return record;
}

}  // namespace

std::string with_single_quotes(std::string_view doubled) {
  std::string text;
  for (std::size_t k = 0; k < doubled.size(); k += doubled[k] == '"' ? 2 : 1) text += doubled[k];
  return text;
}

bool CsvRecords::next(RecordView& record) {
  while (!rest_.empty()) {
    const std::string_view before = rest_;
    read_record(record);
    if (record.broken_quote && !ends_file_ && rest_.empty()) {
      rest_ = before;
      line_ = record.line;
      return false;
    }
    if (record.filled > 0 || record.broken_quote) return true;
  }
  return false;
}

void CsvRecords::read_record(RecordView& record) {
  static_cast<RecordShape&>(record) = {.line = line_};
  record.fields.clear();
  record.with_doubled_quotes.clear();
  std::string_view rest = rest_;
  std::size_t count = 0;
  for (bool more = true; more;) {
    // Past the limit, one last field takes the rest in turn, so that a line of commas cannot use up the memory.
    if (count++ > limits::csv_columns) {
      --count;
      record.fields.pop_back();
    }
    while (!rest.empty() && rest[0] == ' ') rest.remove_prefix(1);
    std::string_view field;
    if (!rest.empty() && rest[0] == '"') {
      rest_ = rest;
      field = take_quoted_field(record);
      rest = rest_;
    } else {
      field = {rest.data(), field_length(rest, delimiter_)};
      rest.remove_prefix(field.size());
    }
    if (!field.empty() && !(is_visible_ascii(field.front()) && is_visible_ascii(field.back()))) field = trimmed(field);
    record.fields.emplace_back(field.data(), field.size());
    if (!field.empty()) {
      ++record.filled;
      record.width = static_cast<int>(count);
    }
    more = !rest.empty() && rest[0] == delimiter_;
    if (!rest.empty()) rest.remove_prefix(1);
  }
  rest_ = rest;
  ++line_;
}

std::string_view CsvRecords::take_quoted_field(RecordView& record) {
  const std::size_t position = record.fields.size();
  if (position == 0) record.first_is_quoted = true;
  // Most end at their first quote, on the same line and just before a delimiter.
  const std::size_t stop = 1 + field_length({rest_.data() + 1, rest_.size() - 1}, '"');
  if (stop + 1 < rest_.size() && rest_[stop] == '"' && (rest_[stop + 1] == delimiter_ || rest_[stop + 1] == '\n')) {
    const std::string_view field(rest_.data() + 1, stop - 1);
    rest_.remove_prefix(stop + 1);
    return field;
  }
  std::size_t closing = rest_.find('"', stop);
  const std::size_t first_quote = closing;
  while (closing < rest_.size() - 1 && rest_[closing + 1] == '"') closing = rest_.find('"', closing + 2);
  if (closing != first_quote && position < limits::csv_columns)
    record.with_doubled_quotes.push_back(static_cast<int>(position));
  const std::string_view field = rest_.substr(1, closing - 1);
  line_ += static_cast<int>(std::ranges::count(field, '\n'));
  rest_.remove_prefix(std::min(field.size() + 2, rest_.size()));
  const std::string_view after = rest_.substr(0, field_length(rest_, delimiter_));
  rest_.remove_prefix(after.size());
  if (closing == std::string_view::npos || (!after.empty() && !trimmed(after).empty())) record.broken_quote = true;
  return field;
}

std::vector<CsvRecord> first_records(std::string_view text, char delimiter) {
  std::vector<CsvRecord> sample;
  CsvRecords records(text, delimiter);
  for (RecordView record; sample.size() < records_in_sample && records.next(record);) sample.push_back(copy_of(record));
  return sample;
}

bool has_first_records(std::string_view start) {
  return std::ranges::all_of(csv_delimiters, [&](char delimiter) {
    CsvRecords records(start, delimiter, 1, false);
    std::size_t count = 0;
    // With one more, since a header that is the last of them needs a row to show whether rows have names.
    for (RecordView record; count <= records_in_sample && records.next(record);) ++count;
    return count > records_in_sample;
  });
}

}  // namespace dyntrade
