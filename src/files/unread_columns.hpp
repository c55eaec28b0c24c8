#pragma once

#include <set>
#include <string>
#include <vector>

#include "files/csv_reader.hpp"

namespace dyntrade {

/// Finds the columns of a file that nothing reads and that may change what its rows mean. These are known not to:
/// - a column that the conditions under `where` test, or that CsvOptions::harmless_headers lists;
/// - the row names that R and pandas write first;
/// - one whose cells are all empty, missing, "all" or "total";
/// - one called `note`, and one of words alone whose header calls it a name, a description, a source or the like.
class UnreadColumns {
 public:
  UnreadColumns() = default;
  /// `read` are the positions of the columns that the caller reads.
  UnreadColumns(const CsvTable& table, const std::set<int>& read, const CsvOptions& options);

  /// Call it with each piece of the file. Throws InputError for an uncalculated formula in a column that is read.
  void look_at(const CsvTable& rows);
  std::vector<int> columns() const;

 private:
  struct Doubtful {
    int column = 0;
    bool is_headed_as_remark = false;
    bool matters = false;
  };
  std::set<int> read_;
  std::vector<Doubtful> doubtful_;
};

/// `columns` is not empty. `lacking` are the optional columns that the file could have had and does not.
std::string unread_columns_warning(const CsvTable& table, const std::vector<int>& columns,
                                   const std::vector<std::string>& lacking = {});

}  // namespace dyntrade
