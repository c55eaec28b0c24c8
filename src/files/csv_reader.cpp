#include "files/csv_reader.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <map>
#include <set>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "files/csv_records.hpp"

namespace dyntrade {
namespace {

/// A streamed file is parsed in pieces of about this size, which fit in a processor's cache.
constexpr std::size_t piece_bytes = std::size_t{1} << 20U;

/// Decodes a file in pieces of whole lines. `use` returns how much of its text it has used up, or nothing to stop.
void stream_text(const TableFile& file, TextDecoder& decoder,
                 const std::function<std::optional<std::size_t>(std::string_view text, bool at_end)>& use) {
  constexpr std::size_t longest_row = 32 * piece_bytes;
  std::string bytes, text;
  std::size_t due = piece_bytes;
  bool wanted = true;
  stream_table(file, [&](std::string_view block) {
    if ((bytes += block).size() < due) return true;
    text += decoder.take_lines(bytes, false);
    const std::optional<std::size_t> used = text.empty() ? 0 : use(text, false);
    text.erase(0, used.value_or(0));
    due = bytes.size() + piece_bytes;
    if (bytes.size() + text.size() > longest_row)
      throw InputError(file.name + ": a row or a quoted field has no end; save the file again as CSV");
    return wanted = used.has_value();
  });
  if (wanted) use(text += decoder.take_lines(bytes, true), true);
}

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
  CsvRecord first;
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

bool is_remark(const CsvRecord& record) {
  const std::string& first = record.fields[0];
  return !record.first_is_quoted && (first.starts_with("# ") || (first == "#" && record.filled == 1));
}

bool holds_number(const CsvRecord& record) {
  return std::ranges::any_of(record.fields, [](const std::string& field) { return read_number(field).is_number(); });
}

/// Prose that does not fill a row, such as "Source: our own".
bool is_note(const CsvRecord& record, int columns) {
  const std::string& first = record.fields[0];
  return columns > 1 && (record.width == 1 || static_cast<int>(record.fields.size()) < columns) &&
         first.find(' ') < first.find_first_of(",;\t|") && !holds_number(record);
}

/// R's write.table gives its column of row names no header, so every row is one longer than the header.
bool has_unheaded_row_names(CsvRecords records, const CsvRecord& header) {
  int rows = 0;
  for (CsvRecord record; records.next(record);) {
    const bool named = record.first_is_quoted || record.fields[0] == std::to_string(rows + 1);
    if (!named || record.width != header.width + 1) return false;
    ++rows;
  }
  return rows > 0;
}

}  // namespace

class CsvParser {
 public:
  CsvParser(CsvTable& table, const std::string& name, const CsvOptions& options, Faults& faults)
      : table_(table), faults_(faults) {
    table.name_ = name;
    table.options_ = options;
  }

  void parse(std::string bytes, std::vector<CsvColumn> columns) {
    const DecodedText decoded = decode_text(std::move(bytes), table_.name_, table_.options_.encoding);
    warn_of_encoding(decoded.guessed_from_line);
    for (CsvColumn& column : columns) {
      const auto stated = table_.options_.headers.find(column.name);
      if (stated != table_.options_.headers.end()) column.aliases = {stated->second};
    }
    const std::optional<CsvLayout> named = layout_by_names(decoded.text, columns);
    const CsvLayout layout = named ? *named : layout_by_shape(decoded.text);
    CsvRecords records(decoded.text, layout.delimiter);
    read_header(records, layout);
    read_rows(records, true);
    find_columns(columns);
    finish();
    table_.settle_decimal_marks(layout.delimiter);
  }

  void stream(const TableFile& file, const CsvLayout& layout, const std::function<void(const CsvTable&)>& use) {
    TextDecoder decoder(file.name, table_.options_.encoding);
    int line = 1;
    stream_text(file, decoder, [&](std::string_view text, bool at_end) {
      CsvRecords records(text, layout.delimiter, line);
      if (table_.header_line_ == 0) read_header(records, layout);
      table_.cells_.clear();
      table_.offsets_.resize(1);
      table_.lines_.clear();
      read_rows(records, at_end);
      settle_open_decimal_marks();
      if (at_end) {
        warn_of_encoding(decoder.guessed_from_line());
        finish();
      }
      use(table_);
      line = records.line();
      return text.size() - records.rest().size();
    });
  }

 private:
  void warn_of_encoding(int guessed_from_line) {
    if (guessed_from_line == 0) return;
    const std::string& keys = table_.options_.settings_table;
    table_.warnings_.push_back(
        fmt::format("{}:{}: not Unicode, so read as Windows-1252; if names look wrong, {}save it as UTF-8",
                    table_.name_, guessed_from_line, keys.empty() ? "" : "set " + keys + ".encoding or "));
  }

  void read_header(CsvRecords& records, const CsvLayout& layout) {
    if (layout.header_line == 0) throw InputError(table_.name_ + ": the file is empty; it needs a header and rows");
    CsvRecord record;
    std::vector<CsvRecord> titles;
    while (records.next(record) && record.line < layout.header_line) {
      if (!layout.has_upper_headers) titles.push_back(record);
    }
    for (const CsvRecord& title : titles) {
      // Sorting a file's lines puts rows above its header, and skipping them would make zeros of their flows.
      if (title.filled < std::max(record.filled, 3) || !holds_number(title) || is_remark(title)) continue;
      faults_.add(fmt::format("{}:{}", table_.name_, title.line),
                  "this looks like a row above the header; move the header up");
    }
    table_.header_line_ = record.line;
    if (record.fields.size() > limits::csv_columns) {
      throw InputError(fmt::format("{}: more than the limit of {} columns; keep only those needed",
                                   table_.header_place(), limits::csv_columns));
    }
    table_.header_.assign(record.fields.begin(), record.fields.begin() + record.width);
    if (has_unheaded_row_names(records, record)) table_.header_.insert(table_.header_.begin(), "");
    header_fields_ = record.fields.size();
    delimiter_ = layout.delimiter;
    filter_ = RowFilter(table_.options_.where, table_.header_, table_.header_place(), faults_);
  }

  void finish() {
    faults_.add(row_faults_);
    filter_.report(table_.name_, faults_, table_.warnings_);
    if (notes_.empty()) return;
    table_.warnings_.push_back(fmt::format("{}:{}: skipped as a note below the table", table_.name_, notes_[0].first));
  }

  /// A mark that earlier rows have settled holds for the rest of the file.
  void settle_open_decimal_marks() {
    const std::vector<char> earlier = table_.decimal_marks_;
    if (!earlier.empty() && std::ranges::count(earlier, 0) == 0) return;
    table_.settle_decimal_marks(delimiter_);
    for (std::size_t c = 0; c < earlier.size(); ++c) {
      if (earlier[c] != 0) table_.decimal_marks_[c] = earlier[c];
    }
  }

  void find_columns(const std::vector<CsvColumn>& columns) {
    std::multimap<std::string, int> positions;
    for (int c = 0; c < table_.columns(); ++c) positions.emplace(plain_header(table_.header_[c]), c);
    for (const CsvColumn& column : columns) {
      std::set<int> found;
      const auto look_for = [&](const std::string& header) {
        const auto [first, last] = positions.equal_range(plain_header(header));
        for (auto match = first; match != last; ++match) found.insert(match->second);
      };
      const bool stated = table_.options_.headers.contains(column.name);
      if (!stated) look_for(column.name);
      if (found.empty()) std::ranges::for_each(column.aliases, look_for);
      // Comtrade, for one, has the year in two columns.
      while (found.size() > 1 && have_same_cells(*found.begin(), *found.rbegin())) found.erase(*found.rbegin());
      const CsvOptions& options = table_.options_;
      const std::string& keys = options.file_table.empty() ? options.settings_table : options.file_table;
      const std::string or_set = keys.empty() || !options.headers_can_be_set
                                     ? ""
                                     : fmt::format(", or set {}.columns.{} to its header", keys, column.name);
      if (found.size() == 1) table_.wanted_.push_back({column.name, *found.begin()});
      if (found.size() > 1) {
        faults_.add(table_.header_place(),
                    fmt::format("the columns {} and {} could both be '{}'; give that name to the right one alone{}",
                                in_quotes(table_.header_[*found.begin()]), in_quotes(table_.header_[*found.rbegin()]),
                                column.name, or_set));
      } else if (found.empty() && column.required) {
        faults_.add(table_.header_place(), fmt::format("no column {} among {}; add it, rename the one that holds it{}",
                                                       in_quotes(stated ? column.aliases[0] : column.name),
                                                       in_quotes(listed(table_.header_)), or_set));
      }
      if (found.size() != 1) table_.wanted_.push_back({column.name, std::nullopt});
    }
  }

  bool have_same_cells(int column, int other) const {
    for (int row = 0; row < table_.rows(); ++row) {
      if (table_.text(row, column) != table_.text(row, other)) return false;
    }
    return true;
  }

  /// Unless the text is the file's last, a quoted field that runs past its end is left in `records`.
  void read_rows(CsvRecords& records, bool at_end) {
    const int columns = table_.columns();
    const auto wrong_length = [&](int line, std::size_t fields) {
      const bool split_field = static_cast<int>(fields) > columns && delimiter_ == ',';
      row_faults_.add(fmt::format("{}:{}", table_.name_, line),
                      fmt::format("the header has {} fields and this row has {}; {}", columns, fields,
                                  split_field ? "put names and numbers that hold a comma in double quotes"
                                              : "give every row one field for each column"));
    };
    CsvRecord record;
    for (CsvRecords before = records; records.next(record); before = records) {
      if (is_remark(record)) continue;
      if (record.broken_quote && !at_end && records.rest().empty()) {
        records = before;
        return;
      }
      if (record.broken_quote) {
        row_faults_.add(fmt::format("{}:{}", table_.name_, record.line),
                        "a quoted field does not end at its closing quote; close it, and double any quote within it");
      } else if (is_note(record, columns)) {
        notes_.emplace_back(record.line, record.width);
      } else {
        for (const auto& [line, fields] : notes_) wrong_length(line, fields);
        notes_.clear();
        if (record.width > columns || static_cast<int>(record.fields.size()) < columns) {
          wrong_length(record.line, record.fields.size());
        } else if (record.fields.size() > std::max<std::size_t>(header_fields_, columns) && !uniformly_padded(record)) {
          wrong_length(record.line, record.fields.size());
        } else {
          keep(record);
        }
      }
    }
  }

  /// Empty fields after the last column are harmless unless they hide a shift: a split field before an empty one.
  bool uniformly_padded(const CsvRecord& record) const {
    return fields_in_first_row_ == 0 || record.fields.size() == fields_in_first_row_;
  }

  void keep(const CsvRecord& record) {
    if (fields_in_first_row_ == 0) fields_in_first_row_ = record.fields.size();
    if (!filter_.keeps([&](int column) { return std::string_view(record.fields[column]); })) return;
    table_.lines_.push_back(record.line);
    for (int c = 0; c < table_.columns(); ++c) {
      table_.cells_ += record.fields[c];
      table_.offsets_.push_back(static_cast<std::uint32_t>(table_.cells_.size()));
    }
  }

  CsvTable& table_;
  Faults& faults_;
  /// Reported after those of the header.
  Faults row_faults_;
  RowFilter filter_;
  char delimiter_ = ',';
  std::size_t header_fields_ = 0;
  std::size_t fields_in_first_row_ = 0;
  /// A note is harmless only if no row follows it. Each is a line and its count of fields.
  std::vector<std::pair<int, int>> notes_;
};

CsvTable CsvTable::read(const std::filesystem::path& file, const std::vector<CsvColumn>& columns,
                        const CsvOptions& options, Faults* faults) {
  return parse(read_table_bytes(file), file.string(), columns, options, faults);
}

CsvTable CsvTable::parse(std::string bytes, const std::string& name, const std::vector<CsvColumn>& columns,
                         const CsvOptions& options, Faults* faults) {
  CsvTable table;
  Faults own;
  CsvParser(table, name, options, faults != nullptr ? *faults : own).parse(std::move(bytes), columns);
  own.throw_if_any();
  return table;
}

void CsvTable::stream(const TableFile& file, const CsvLayout& layout, const CsvOptions& options, Faults& faults,
                      const std::function<void(const CsvTable&)>& use) {
  CsvTable table;
  CsvParser(table, file.name, options, faults).stream(file, layout, use);
}

std::string CsvTable::head(const TableFile& file, const CsvOptions& options) {
  TextDecoder decoder(file.name, options.encoding);
  std::string start;
  stream_text(file, decoder, [&](std::string_view text, bool) {
    start = text;
    return std::nullopt;
  });
  return start;
}

}  // namespace dyntrade
