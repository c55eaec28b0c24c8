#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/faults.hpp"
#include "base/number_text.hpp"
#include "files/row_filter.hpp"
#include "files/table_file.hpp"

namespace dyntrade {

/// A column that the caller wants. Headers match whatever their letter case, spaces and punctuation.
struct CsvColumn {
  std::string name;
  /// Other headers that mean the same; they count only where `name` is absent.
  std::vector<std::string> aliases;
  bool required = true;
  /// Whether CsvTable::tally is wanted.
  bool is_tallied = false;
};

/// What a file cannot always tell about itself.
struct CsvOptions {
  /// For files that are not Unicode; empty means Windows-1252, with a warning.
  std::string encoding;
  /// '.' or ','; 0 lets the file's own numbers decide, and refuses those that they leave open.
  char decimal_mark = 0;
  /// By CsvColumn::name, the header that the user says it has.
  std::map<std::string, std::string> headers;
  /// The table whose keys `encoding`, `decimal` and `columns` set the above, for messages; empty if there is none.
  std::string settings_table;
  /// False for a file that the table's key `columns` does not apply to.
  bool headers_can_be_set = true;
  /// The table with this file's own key `columns`, where that is not `settings_table`.
  std::string file_table;
  /// Other rows are passed over.
  RowConditions where;
  /// Columns that are not read, and are known to change nothing.
  std::vector<std::string> harmless_headers;
  /// False for a caller that finds further columns by itself, as in a matrix, or reports the unread ones its own way.
  bool warns_of_unread_columns = true;
};

/// Where a file's header is.
struct CsvLayout {
  char delimiter = ',';
  int header_line = 0;
  /// Whether the rows above it are further headers, which may look like rows of data.
  bool has_upper_headers = false;
  /// Where those head more columns than it does, their number.
  int columns = 0;
};

/// A table as people save it: any encoding and line ends; commas, semicolons, tabs or bars; quoted fields; titles
/// above the header; empty rows; R's row names. Nothing here is collective, and time is linear in the file's size.
class CsvTable {
 public:
  CsvTable() = default;
  /// `columns` help to find the header; with none, it is the first full row. Throws InputError for a missing
  /// column or a row of the wrong length, unless `faults` is given: such rows are then recorded and left out.
  static CsvTable read(const std::filesystem::path& file, const std::vector<CsvColumn>& columns = {},
                       const CsvOptions& options = {}, Faults* faults = nullptr);
  static CsvTable read(TableFile file, const std::vector<CsvColumn>& columns = {}, const CsvOptions& options = {},
                       Faults* faults = nullptr);
  /// The same from a file's bytes; `name` stands for it in messages.
  static CsvTable parse(std::string bytes, const std::string& name, const std::vector<CsvColumn>& columns = {},
                        const CsvOptions& options = {}, Faults* faults = nullptr);

  /// For a file of known layout that is too large to hold, or to read twice as CsvFile does. `use` gets the table time
  /// and again, each time with the next rows.
  static void stream(const TableFile& file, const CsvLayout& layout, const CsvOptions& options, Faults& faults,
                     const std::function<void(const CsvTable&)>& use);
  /// The decoded start of a file, as far as stream() can find a header.
  static std::string head(const TableFile& file, const CsvOptions& options);

  const std::string& name() const { return name_; }
  /// As written, less the spaces around them. A column of row names has an empty one.
  const std::vector<std::string>& header() const { return header_; }
  int rows() const { return static_cast<int>(lines_.size()); }
  int columns() const { return static_cast<int>(header_.size()); }

  /// The position of a column by its CsvColumn::name, or else by its header.
  std::optional<int> find(const std::string& column_name) const;
  /// The same, but throws InputError where it is absent.
  int column(const std::string& column_name) const;

  /// The position of the first of these headers that the file has.
  std::optional<int> find_any(const std::vector<std::string>& headers) const;

  /// For a CsvColumn that is tallied: its different texts in the whole file, each with the line of its first row.
  const std::map<std::string, int>& tally(const std::string& column_name) const;
  /// Whether any cell of the column ends in one.
  bool has_per_cent_sign(int column) const;

  /// Without quotes and surrounding spaces.
  std::string_view text(int row, int column) const {
    const Cell cell = cells_[static_cast<std::size_t>(row) * header_.size() + column];
    return {text_.data() + cell.start, cell.size};
  }
  /// Whether the cell is written as a number, so that number() can fail only for an open decimal mark.
  bool is_number(int row, int column) const;
  /// A finite number. Throws InputError for anything else, a missing value included.
  double number(int row, int column) const;
  /// The same, but records the fault and returns NaN.
  double number(int row, int column, Faults& faults) const;
  /// The same for a cell that may end in a per cent sign: 3.4 for "3.4%".
  double number_before_per_cent_sign(int row, int column, Faults& faults) const;

  int line(int row) const { return lines_[row]; }
  /// "file:line".
  std::string place(int row) const;
  int header_line() const { return header_line_; }
  std::string header_place() const;
  /// The columns that are not wanted and may matter, as UnreadColumns finds them. Where no column was asked for, all
  /// that have a header count as wanted. stream() leaves this to its caller.
  const std::vector<int>& unread_columns() const { return unread_columns_; }
  /// How many rows of the whole file fail the conditions under `where`.
  long rows_not_chosen() const { return rows_not_chosen_; }
  /// What was assumed, skipped or left unread; show them to the user.
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  friend class CsvFile;
  friend class CsvParser;
  friend class CsvSurvey;
  friend class DecimalVotes;

  struct Wanted {
    std::string name;
    std::optional<int> position;
    std::map<std::string, int> tally;
  };
  struct Cell {
    std::uint32_t start = 0, size = 0;
  };
  CsvTable(std::string name, CsvOptions options) : name_(std::move(name)), options_(std::move(options)) {}
  void settle_open_decimal_marks(char delimiter);
  double number_in(std::string_view cell, int row, int column, Faults& faults) const;
  std::string number_fault(const NumberText& number, int column) const;

  std::string name_;
  CsvOptions options_;
  std::vector<std::string> header_;
  int header_line_ = 0;
  std::vector<Wanted> wanted_;
  /// The text of the rows, and where each of their cells lies in it.
  std::string text_;
  std::vector<Cell> cells_;
  std::vector<int> lines_;
  /// By column: '.', ',' or 0 where it is open.
  std::vector<char> decimal_marks_;
  /// By column; empty until the whole file has been seen.
  std::vector<bool> has_per_cent_sign_;
  std::vector<int> unread_columns_;
  long rows_not_chosen_ = 0;
  std::vector<std::string> warnings_;
};

/// A header as it is compared: lower-case letters and digits alone.
std::string plain_header(std::string_view header);

}  // namespace dyntrade
