#include "files/csv_records.hpp"

#include <algorithm>

#include "base/limits.hpp"
#include "base/text.hpp"

namespace dyntrade {

bool CsvRecords::next(CsvRecord& record) {
  while (!rest_.empty()) {
    read_record(record);
    if (record.filled > 0 || record.broken_quote) return true;
  }
  return false;
}

void CsvRecords::read_record(CsvRecord& record) {
  record.line = line_;
  record.width = record.filled = 0;
  record.broken_quote = false;
  std::size_t count = 0;
  for (bool more = true; more;) {
    // Past the limit, one last field takes the rest in turn, so that a line of commas cannot use up the memory.
    if (count <= limits::csv_columns) ++count;
    if (record.fields.size() < count) record.fields.emplace_back();
    std::string& field = record.fields[count - 1];
    while (rest_.starts_with(' ')) rest_.remove_prefix(1);
    const bool is_quoted = rest_.starts_with('"');
    if (count == 1) record.first_is_quoted = is_quoted;
    if (is_quoted) {
      const bool closed = take_quoted(field);
      if (!trimmed(take_until_delimiter()).empty() || !closed) record.broken_quote = true;
      if (const std::string_view kept = trimmed(field); kept.size() < field.size()) field = std::string(kept);
    } else {
      field = trimmed(take_until_delimiter());
    }
    if (!field.empty()) {
      ++record.filled;
      record.width = static_cast<int>(count);
    }
    more = rest_.starts_with(delimiter_);
    if (!rest_.empty()) rest_.remove_prefix(1);
  }
  record.fields.resize(count);
  ++line_;
}

std::string_view CsvRecords::take_until_delimiter() {
  std::size_t length = 0;
  while (length < rest_.size() && rest_[length] != delimiter_ && rest_[length] != '\n') ++length;
  const std::string_view taken = rest_.substr(0, length);
  rest_.remove_prefix(length);
  return taken;
}

bool CsvRecords::take_quoted(std::string& field) {
  field.clear();
  while (true) {
    rest_.remove_prefix(1);
    const std::string_view part = rest_.substr(0, rest_.find('"'));
    field += part;
    line_ += static_cast<int>(std::ranges::count(part, '\n'));
    rest_.remove_prefix(part.size());
    if (rest_.empty()) return false;
    rest_.remove_prefix(1);
    if (!rest_.starts_with('"')) return true;
    field += '"';
  }
}

std::vector<CsvRecord> first_records(std::string_view text, char delimiter) {
  constexpr std::size_t most = 50;
  std::vector<CsvRecord> sample;
  CsvRecords records(text, delimiter);
  for (CsvRecord record; sample.size() < most && records.next(record);) sample.push_back(record);
  return sample;
}

}  // namespace dyntrade
