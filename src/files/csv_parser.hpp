#pragma once

#include "base/limits.hpp"
#include "base/text.hpp"
#include "files/csv_reader.hpp"
#include "files/csv_records.hpp"

namespace dyntrade {

/// How a file is cut up.
struct TextPieces {
  /// About the size of one.
  std::size_t bytes = std::size_t{1} << 20U;
  std::size_t longest_row = 32 * bytes;
  /// Whether the file is held to the limit on a table in memory.
  bool is_limited = false;
};

/// Takes a piece of text, and returns how much of it is used up, or nothing to stop.
using PieceSink = std::function<std::optional<std::size_t>(std::string_view text, bool at_end)>;

/// Decodes a file in pieces of whole lines. What `use` leaves of one piece is the start of the next.
void stream_text(const TableFile& file, TextDecoder& decoder, const TextPieces& pieces, const PieceSink& use);

/// Fills a table from the pieces of a file's text. A text that is held whole is one piece.
class CsvParser {
 public:
  /// R's write.table gives its column of row names no header, so every row is one longer than the header. The first
  /// piece decides whether the file is such a one, unless `may_have_row_names` is false.
  CsvParser(CsvTable& table, const CsvLayout& layout, Faults& faults, bool may_have_row_names = true)
      : table_(table), layout_(layout), faults_(faults), has_row_names_(may_have_row_names) {}

  /// Replaces the table's rows with those of `text`, and returns how much of it is used up. The first piece must hold
  /// the header.
  std::size_t take(std::string_view text, bool at_end);
  /// After the last piece: records the faults of the rows, and the warnings.
  void finish(const TextDecoder& decoder);
  char delimiter() const { return layout_.delimiter; }
  /// Whether a later piece has shown that the rows have no names after all.
  bool misjudged_row_names() const { return misjudged_row_names_; }

 private:
  void read_header(CsvRecords& records);
  bool rows_have_names(CsvRecords records);
  void read_rows(CsvRecords& records, std::string_view text);
  void refuse_length(int line, std::size_t fields);
  bool is_uniformly_padded(const RecordView& record) const;
  void keep(const RecordView& record, std::string_view text);

  CsvTable& table_;
  CsvLayout layout_;
  Faults& faults_;
  /// Reported after those of the header.
  Faults row_faults_;
  RowFilter filter_;
  /// Where the next piece starts.
  int line_ = 1;
  bool has_header_ = false;
  bool has_row_names_;
  bool misjudged_row_names_ = false;
  int named_rows_ = 0;
  int header_width_ = 0;
  std::size_t header_fields_ = 0;
  std::size_t fields_in_first_row_ = 0;
  /// A note is harmless only if no row follows it. Each is a line and its count of fields.
  std::vector<std::pair<int, int>> notes_;
};

}  // namespace dyntrade
