#include "files/csv_survey.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"

namespace dyntrade {
namespace {

bool have_same_cells(const CsvTable& table, int column, int other) {
  for (int row = 0; row < table.rows(); ++row) {
    if (table.text(row, column) != table.text(row, other)) return false;
  }
  return true;
}

void add_to_tally(const CsvTable& table, int column, std::map<std::string, int>& tally) {
  for (int row = 0; row < table.rows(); ++row) {
    const std::string_view text = table.text(row, column);
    if (row == 0 || text != table.text(row - 1, column)) tally.try_emplace(std::string(text), table.line(row));
  }
}

}  // namespace

void DecimalVotes::count(const CsvTable& rows) {
  columns_.resize(rows.columns());
  for (int c = 0; c < rows.columns(); ++c) {
    Column& column = columns_[c];
    for (int row = 0; row < rows.rows(); ++row) {
      const std::string_view cell = rows.text(row, c);
      if (cannot_be_number(cell)) continue;
      const DecimalMarks possible = possible_marks(without_per_cent_sign(cell));
      if (possible.comma_is_written && (possible.point || possible.comma)) column.has_commas = true;
      if (possible.point != possible.comma) ++(possible.point ? column.with_point : column.with_comma);
    }
  }
}

/// A column's own numbers decide; where none of them can, those of the other wanted columns do.
void DecimalVotes::settle(CsvTable& table, char delimiter) const {
  std::vector<char>& marks = table.decimal_marks_;
  marks.assign(table.columns(), 0);
  std::vector<bool> is_wanted(table.columns(), table.wanted_.empty());
  for (const CsvTable::Wanted& wanted : table.wanted_) {
    if (wanted.position) is_wanted[*wanted.position] = true;
  }
  std::set<char> shown;
  for (int c = 0; c < table.columns(); ++c) {
    const Column& column = columns_[c];
    if (column.with_point + column.with_comma > 0) marks[c] = column.with_point >= column.with_comma ? '.' : ',';
    if (is_wanted[c] && column.with_point > 0) shown.insert('.');
    if (is_wanted[c] && column.with_comma > 0) shown.insert(',');
  }
  // One setting serves several files, which need not all come from the same program.
  if (const char stated = table.options_.decimal_mark; stated != 0) {
    if (shown.empty() || shown.contains(stated)) return marks.assign(table.columns(), stated);
    table.warnings_.push_back(fmt::format("{}: read with the decimal {} that its numbers show, despite {}.decimal",
                                          table.name(), stated == '.' ? "comma" : "point",
                                          table.options_.settings_table));
  }
  for (int c = 0; c < table.columns(); ++c) {
    if (marks[c] != 0) continue;
    if (shown.size() == 1) marks[c] = *shown.begin();
    // Plain CSV has decimal points, but a comma within one of its numbers could be either mark.
    if (!shown.contains(',') && delimiter == ',' && !columns_[c].has_commas) marks[c] = '.';
  }
}

void CsvSurvey::find_candidates(const CsvTable& table) {
  std::multimap<std::string, int> positions;
  for (int c = 0; c < table.columns(); ++c) positions.emplace(plain_header(table.header()[c]), c);
  std::set<int> read;
  for (int c = 0; c < table.columns() && wanted_.empty(); ++c) {
    if (!table.header()[c].empty()) read.insert(c);
  }
  for (const CsvColumn& column : wanted_) {
    std::set<int>& found = candidates_.emplace_back().columns;
    const auto look_for = [&](const std::string& header) {
      const auto [first, last] = positions.equal_range(plain_header(header));
      for (auto match = first; match != last; ++match) found.insert(match->second);
    };
    if (!table.options_.headers.contains(column.name)) look_for(column.name);
    if (found.empty()) std::ranges::for_each(column.aliases, look_for);
    read.insert(found.begin(), found.end());
  }
  unread_ = UnreadColumns(table, read, table.options_);
}

void CsvSurvey::look_at(const CsvTable& rows) {
  if (!std::exchange(has_seen_header_, true)) find_candidates(rows);
  for (std::size_t k = 0; k < wanted_.size(); ++k) {
    auto& [columns, differing, tally] = candidates_[k];
    for (const int column : columns) {
      if (column != *columns.begin() && !have_same_cells(rows, *columns.begin(), column)) differing.insert(column);
    }
    if (wanted_[k].is_tallied && !columns.empty()) add_to_tally(rows, *columns.begin(), tally);
  }
  has_per_cent_sign_.resize(rows.columns());
  for (int c = 0; c < rows.columns(); ++c) has_per_cent_sign_[c] = has_per_cent_sign_[c] || rows.has_per_cent_sign(c);
  votes_.count(rows);
  unread_.look_at(rows);
}

void CsvSurvey::choose_columns(CsvTable& table, Faults& faults) {
  const CsvOptions& options = table.options_;
  const std::string& keys = options.file_table.empty() ? options.settings_table : options.file_table;
  for (std::size_t k = 0; k < wanted_.size(); ++k) {
    const CsvColumn& column = wanted_[k];
    auto& [found, differing, tally] = candidates_[k];
    const auto or_set = [&] {
      return keys.empty() || !options.headers_can_be_set
                 ? ""
                 : fmt::format(", or set {}.columns.{} to its header", keys, column.name);
    };
    CsvTable::Wanted& wanted = table.wanted_.emplace_back(CsvTable::Wanted{column.name});
    if (!differing.empty()) {
      faults.add(table.header_place(),
                 fmt::format("the columns {} and {} could both be '{}'; give that name to the right one alone{}",
                             in_quotes(table.header()[*found.begin()]), in_quotes(table.header()[*differing.rbegin()]),
                             column.name, or_set()));
    } else if (!found.empty()) {
      // There may be several with the same cells: Comtrade, for one, has the year in two columns.
      wanted.position = *found.begin();
      wanted.tally = std::move(tally);
    } else if (column.required) {
      faults.add(table.header_place(),
                 fmt::format("no column {} among {}; add it, rename the one that holds it{}",
                             in_quotes(options.headers.contains(column.name) ? column.aliases[0] : column.name),
                             in_quotes(listed(table.header())), or_set()));
    } else if (options.headers.contains(column.name) && column.name != "year") {
      // One key names the years of several files, which need not all have them.
      table.warnings_.push_back(fmt::format("{}: no column {}, so the file is read without '{}'; correct {}.columns.{}",
                                            table.header_place(), in_quotes(column.aliases[0]), column.name, keys,
                                            column.name));
    }
  }
}

void CsvSurvey::report_unread_columns(CsvTable& table) const {
  table.unread_columns_ = unread_.columns();
  if (table.unread_columns_.empty() || !table.options_.warns_of_unread_columns) return;
  std::vector<std::string> lacking;
  for (const CsvTable::Wanted& wanted : table.wanted_) {
    if (!wanted.position) lacking.push_back(wanted.name);
  }
  table.warnings_.push_back(unread_columns_warning(table, table.unread_columns_, lacking));
}

void CsvSurvey::conclude(CsvTable& table, CsvParser& parser, const TextDecoder& decoder, Faults& faults) {
  choose_columns(table, faults);
  parser.finish(decoder);
  report_unread_columns(table);
  votes_.settle(table, parser.delimiter());
  table.has_per_cent_sign_ = has_per_cent_sign_;
}

}  // namespace dyntrade
