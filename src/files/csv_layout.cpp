#include "files/csv_layout.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "files/csv_records.hpp"

namespace dyntrade {
namespace {

/// The record that names most of the wanted columns.
std::optional<CsvLayout> layout_by_names(std::string_view text, const std::vector<CsvColumn>& columns) {
  std::set<std::string> known;
  for (const CsvColumn& column : columns) {
    known.insert(plain_header(column.name));
    for (const std::string& alias : column.aliases) known.insert(plain_header(alias));
  }
  std::optional<CsvLayout> best;
  std::pair<long, int> most{0, 0};
  for (const char delimiter : csv_delimiters) {
    for (const CsvRecord& record : first_records(text, delimiter)) {
      const long named =
          std::ranges::count_if(record.fields, [&](auto& field) { return known.contains(plain_header(field)); });
      // A lone column has no delimiter to go by, and the last one tried is the usual one.
      const std::pair score{named, record.filled > 1 || delimiter == ',' ? 1 : 0};
      if (named == 0 || score <= most) continue;
      most = score;
      best = {delimiter, record.line};
    }
  }
  return best;
}

/// The first record about as wide as most are, and whether it is exactly as wide; nothing where most have one field.
std::optional<std::pair<CsvLayout, bool>> layout_by_width(std::string_view text, char delimiter) {
  const std::vector<CsvRecord> sample = first_records(text, delimiter);
  std::map<int, int> records_by_width;
  int usual = 0;
  for (const CsvRecord& record : sample) {
    const int seen = ++records_by_width[record.width];
    if (seen >= records_by_width[usual]) usual = record.width;
  }
  for (const CsvRecord& record : sample) {
    if (usual < 2 || record.broken_quote) continue;
    const bool row_names = record.width == usual && record.filled == usual - 1;
    if (row_names || record.filled >= std::max(2, usual - 1))
      return {{{delimiter, record.line}, record.width == usual}};
  }
  return std::nullopt;
}

/// A wrong delimiter that turns up within the rows makes the true header look like a title, so the earliest wins.
CsvLayout layout_by_shape(std::string_view text) {
  RecordView first;
  CsvLayout best{',', CsvRecords(text, ',').next(first) ? first.line : 0};
  std::optional<std::pair<bool, int>> least;
  for (const char delimiter : csv_delimiters) {
    const auto found = layout_by_width(text, delimiter);
    if (!found) continue;
    const std::pair cost{!found->second, found->first.header_line};
    if (least && cost >= *least) continue;
    least = cost;
    best = found->first;
  }
  return best;
}

}  // namespace

CsvLayout find_layout(std::string_view text, const std::vector<CsvColumn>& columns) {
  const std::optional<CsvLayout> named = layout_by_names(text, columns);
  return named ? *named : layout_by_shape(text);
}

void use_stated_headers(std::vector<CsvColumn>& columns, const CsvOptions& options) {
  for (CsvColumn& column : columns) {
    const auto stated = options.headers.find(column.name);
    if (stated != options.headers.end()) column.aliases = {stated->second};
  }
}

}  // namespace dyntrade
