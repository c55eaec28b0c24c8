#pragma once

#include "files/csv_reader.hpp"

namespace dyntrade {

/// A table that reads as it does from CsvTable::parse, with the same numbers, faults and warnings, but of which only a
/// piece is held at a time. The file is read once for what only all its rows can tell, such as its decimal marks, and
/// again for each visit to its rows, unless it is a single piece. Nothing here is collective.
class CsvFile {
 public:
  static constexpr std::size_t usual_piece_bytes = std::size_t{1} << 18U;

  /// It refers to the file, which must outlive it. Pass one that has been through for_rereading.
  CsvFile(const TableFile& file, std::vector<CsvColumn> columns, const CsvOptions& options, Faults& faults,
          std::size_t piece_bytes = usual_piece_bytes);

  /// The header, the columns and the warnings. It has rows only during a visit, and then only some.
  const CsvTable& table() const { return table_; }

  /// Calls `visit` with the position in table() of each row in turn, until it returns true. Returns whether it did.
  bool any_row(const auto& visit) {
    return any_piece([&] {
      for (int row = 0; row < table_.rows(); ++row) {
        if (visit(row)) return true;
      }
      return false;
    });
  }
  void for_each_row(const auto& visit) {
    any_row([&](int row) {
      visit(row);
      return false;
    });
  }

 private:
  /// False where it finds that it began on a wrong assumption, which it then corrects.
  bool survey(const std::vector<CsvColumn>& columns, Faults& faults);
  bool any_piece(const std::function<bool()>& visit);
  void free_rows();

  const TableFile& file_;
  std::size_t piece_bytes_;
  CsvTable table_;
  CsvLayout layout_;
  bool may_have_row_names_ = true;
  bool is_in_stated_encoding_ = false;
  bool is_one_piece_ = false;
  long rows_ = 0;
};

}  // namespace dyntrade
