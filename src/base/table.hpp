#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "base/slice.hpp"

namespace dyntrade {

/// A row-major array of doubles: [importer, exporter] for routes, [year, country] for paths.
///
/// Where ranks share a large table, each holds a part of it (see parallel/spread.hpp). A part has the whole table's
/// shape and row numbers, but only the rows that it holds can be read, and `values` are theirs alone.
class Table {
 public:
  Table() = default;
  Table(int rows, int columns, double fill = 0.0) : Table(Slice{0, rows}, rows, columns, fill) {}
  static Table part(int rows, int columns, Slice held, double fill = 0.0) { return {held, rows, columns, fill}; }
  /// With the same shape, and holding the same rows.
  static Table like(const Table& other, double fill = 0.0) { return {other.held_, other.rows_, other.columns_, fill}; }

  Slice held() const { return held_; }
  int rows() const { return rows_; }
  int columns() const { return columns_; }
  bool empty() const { return values_.empty(); }

  double& operator()(int row, int column) { return values_[offset(row) + column]; }
  double operator()(int row, int column) const { return values_[offset(row) + column]; }
  std::span<double> row(int row) { return values().subspan(offset(row), columns_); }
  std::span<const double> row(int row) const { return values().subspan(offset(row), columns_); }
  std::span<double> values() { return values_; }
  std::span<const double> values() const { return values_; }

  /// Makes a smaller table of the first values. Its memory is given back only where the copy that this takes is small.
  void shrink(int rows, int columns) {
    held_ = {0, rows};
    rows_ = rows;
    columns_ = columns;
    values_.resize(offset(rows));
    if (values_.size() < values_.capacity() / 3) values_.shrink_to_fit();
  }

  bool operator==(const Table&) const = default;

 private:
  Table(Slice held, int rows, int columns, double fill)
      : held_(held), rows_(rows), columns_(columns), values_(static_cast<std::size_t>(held.count) * columns, fill) {}

  std::size_t offset(int row) const { return static_cast<std::size_t>(row - held_.first) * columns_; }

  Slice held_;
  int rows_ = 0;
  int columns_ = 0;
  std::vector<double> values_;
};

}  // namespace dyntrade
