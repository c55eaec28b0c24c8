#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace dyntrade {

struct CsvRecord {
  /// Unquoted and trimmed.
  std::vector<std::string> fields;
  int line = 0;
  bool first_is_quoted = false;
  /// A quote was opened and never closed, or text follows a closing one.
  bool broken_quote = false;
  /// The fields up to the last that holds something.
  int width = 0;
  /// The fields that hold something.
  int filled = 0;
};

/// Cuts decoded text into records, passing over those that are empty.
class CsvRecords {
 public:
  CsvRecords(std::string_view text, char delimiter, int first_line = 1)
      : rest_(text), delimiter_(delimiter), line_(first_line) {}

  /// False at the end of the text. Reusing one record saves its allocations.
  bool next(CsvRecord& record);
  /// The text not yet read, and the line on which it starts.
  std::string_view rest() const { return rest_; }
  int line() const { return line_; }

 private:
  void read_record(CsvRecord& record);
  std::string_view take_until_delimiter();
  /// False if the quote never closes.
  bool take_quoted(std::string& field);

  std::string_view rest_;
  char delimiter_;
  int line_;
};

/// The comma is last because it also turns up within numbers and titles.
inline constexpr std::array csv_delimiters{'\t', ';', '|', ','};

/// The records among which a header is sought.
std::vector<CsvRecord> first_records(std::string_view text, char delimiter);

}  // namespace dyntrade
