#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace dyntrade {

struct RecordShape {
  int line = 0;
  bool first_is_quoted = false;
  /// A quote was opened and never closed, or text follows a closing one.
  bool broken_quote = false;
  /// The fields up to the last that holds something.
  int width = 0;
  /// The fields that hold something.
  int filled = 0;
};

struct CsvRecord : RecordShape {
  /// Unquoted and trimmed.
  std::vector<std::string> fields;
};

/// A record that points into the text.
struct RecordView : RecordShape {
  /// Trimmed and without the quotes around them, but a quote within one is still doubled.
  std::vector<std::string_view> fields;
  /// The positions of the fields that have such a quote.
  std::vector<int> with_doubled_quotes;
};

std::string with_single_quotes(std::string_view doubled);

/// Cuts decoded text into records, passing over those that are empty.
class CsvRecords {
 public:
  /// Where the text is not the end of its file, a record with a quoted field that may go on is left unread.
  CsvRecords(std::string_view text, char delimiter, int first_line = 1, bool ends_file = true)
      : rest_(text), delimiter_(delimiter), line_(first_line), ends_file_(ends_file) {}

  /// False at the end of the text. Reusing one record saves its allocations.
  bool next(RecordView& record);
  /// The text not yet read, and the line on which it starts.
  std::string_view rest() const { return rest_; }
  int line() const { return line_; }

 private:
  void read_record(RecordView& record);
  std::string_view take_quoted_field(RecordView& record);

  std::string_view rest_;
  char delimiter_;
  int line_;
  bool ends_file_;
};

/// The comma is last because it also turns up within numbers and titles.
inline constexpr std::array csv_delimiters{'\t', ';', '|', ','};

/// The records among which a header is sought.
std::vector<CsvRecord> first_records(std::string_view text, char delimiter);
/// Whether the start of a file has all of those, whatever its delimiter is.
bool has_first_records(std::string_view start);

}  // namespace dyntrade
