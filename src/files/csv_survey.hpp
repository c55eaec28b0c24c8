#pragma once

#include <set>

#include "files/csv_parser.hpp"
#include "files/unread_columns.hpp"

namespace dyntrade {

/// Counts the numbers of each column that show a decimal point or a decimal comma.
class DecimalVotes {
 public:
  void count(const CsvTable& rows);
  /// Gives each column of the table its mark.
  void settle(CsvTable& table, char delimiter) const;

 private:
  struct Column {
    /// The numbers that can be read with the one mark alone.
    long with_point = 0, with_comma = 0;
    bool has_commas = false;
  };
  std::vector<Column> columns_;
};

/// What only all the rows of a file can tell: which column is a wanted one, the decimal marks, the per cent signs, the
/// texts of a tallied column, and the columns that are left unread.
class CsvSurvey {
 public:
  /// `columns` have the headers that the user has stated as their only aliases.
  explicit CsvSurvey(const std::vector<CsvColumn>& columns) : wanted_(columns) {}

  /// Call it with each piece of the file.
  void look_at(const CsvTable& rows);
  /// After the last piece: tells the table what was found, and records the faults of its columns and then its rows.
  void conclude(CsvTable& table, CsvParser& parser, const TextDecoder& decoder, Faults& faults);

 private:
  /// The columns whose headers fit a wanted one.
  struct Candidates {
    std::set<int> columns;
    /// Those whose cells are not all those of the first.
    std::set<int> differing;
    std::map<std::string, int> tally;
  };
  void find_candidates(const CsvTable& table);
  void choose_columns(CsvTable& table, Faults& faults);
  void report_unread_columns(CsvTable& table) const;

  const std::vector<CsvColumn>& wanted_;
  bool has_seen_header_ = false;
  std::vector<Candidates> candidates_;
  std::vector<bool> has_per_cent_sign_;
  DecimalVotes votes_;
  UnreadColumns unread_;
};

}  // namespace dyntrade
