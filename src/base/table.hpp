#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace dyntrade {

/// A row-major array of doubles: [importer, exporter] for routes, [year, country] for paths.
class Table {
 public:
  Table() = default;
  Table(int rows, int columns, double fill = 0.0)
      : rows_(rows), columns_(columns), values_(static_cast<std::size_t>(rows) * columns, fill) {}

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  bool empty() const { return values_.empty(); }

  double& operator()(int row, int column) { return values_[offset(row) + column]; }
  double operator()(int row, int column) const { return values_[offset(row) + column]; }
  std::span<double> row(int row) { return values().subspan(offset(row), columns_); }
  std::span<const double> row(int row) const { return values().subspan(offset(row), columns_); }
  std::span<double> values() { return values_; }
  std::span<const double> values() const { return values_; }

  bool operator==(const Table&) const = default;

 private:
  std::size_t offset(int row) const { return static_cast<std::size_t>(row) * columns_; }

  int rows_ = 0;
  int columns_ = 0;
  std::vector<double> values_;
};

}  // namespace dyntrade
