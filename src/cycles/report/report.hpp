#pragma once

#include <string>
#include <variant>
#include <vector>

#include "cycles/engine/first_order.hpp"

namespace dyntrade::cycles {

/// A number or a label. NaN stands for "undefined".
using Cell = std::variant<double, std::string>;

/// Printed, and stored as <name>.csv and as /tables/<name>/<column>. A column holds only numbers or only labels.
struct ReportTable {
  /// Lower case with underscores, like the columns.
  std::string name;
  /// What it shows, and in what units.
  std::string title;
  std::vector<std::string> columns;
  /// When printed. Files keep full precision.
  int decimals = 3;
  /// Long tables, such as paths, go to the files only.
  bool printed = true;
  std::vector<std::vector<Cell>> rows;

  void add_row(std::vector<Cell> cells);
  /// In the first row that starts with the label `row`.
  double number(const std::string& row, const std::string& column) const;
  /// One column of numbers.
  std::vector<double> numbers(const std::string& column) const;
};

/// A row for each period: the leading cells (such as a shock's name), the period counted from 0, then `scale` times
/// that row of `paths`.
void add_paths(ReportTable& table, const std::vector<Cell>& leading, const Matrix& paths, double scale = 100.0);

/// The table "roots": real, imaginary, modulus.
ReportTable roots_table(const FirstOrder& solution);

/// A table for `reproduce`: case, statistic, published, ours, difference, tolerance, verdict.
ReportTable comparison_table(const std::string& name, const std::string& title, int decimals = 3);
/// The verdict is "match" within the tolerance and "MISS" outside it. A NaN for `ours` gives "undefined", and one for
/// `published` gives "unpublished".
void add_comparison(ReportTable& table, const std::string& case_name, const std::string& statistic, double published,
                    double ours, double tolerance);

/// One headline number. A sweep makes a column of each.
struct Statistic {
  std::string name;
  double value = 0.0;
  std::string meaning;
};

/// All that a run of any model has to say.
struct Report {
  std::string title;
  std::vector<Statistic> statistics;
  std::vector<ReportTable> tables;
  /// Printed under the tables: what was assumed, fitted or left unverified.
  std::vector<std::string> notes;
  /// Sent to standard error.
  std::vector<std::string> warnings;
  /// The largest FirstOrder::residual, or other equation error, behind the numbers.
  double residual = 0.0;
  /// Why there is no solution, where the tables (steady states, roots) are worth showing all the same. The run then
  /// exits with code 3, and a sweep counts the case as failed. With nothing to show, throw NoSolution instead.
  std::string failure;

  /// These two throw std::out_of_range for an unknown name.
  double statistic(const std::string& name) const;
  const ReportTable& table(const std::string& name) const;
};

}  // namespace dyntrade::cycles
