#pragma once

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
  CsvRecords(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

  /// False at the end of the text. Reusing one record saves its allocations.
  bool next(CsvRecord& record);

 private:
  void read_record(CsvRecord& record);
  std::string_view take_until_delimiter();
  /// False if the quote never closes.
  bool take_quoted(std::string& field);

  std::string_view rest_;
  char delimiter_;
  int line_ = 1;
};

}  // namespace dyntrade
