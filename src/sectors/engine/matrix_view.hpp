#pragma once

#include <cstddef>

#include <Eigen/Core>

#include "base/slice.hpp"

namespace dyntrade::sectors {

using Matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// Part of an array of doubles as a row-major matrix, whose rows lie `stride` apart. In the solver's arrays the
/// columns are years, so one product serves all years at once.
template <class Number>
struct BasicView {
  Number* data = nullptr;
  int rows = 0;
  int columns = 0;
  std::ptrdiff_t stride = 0;

  Number& operator()(int r, int column) const { return data[r * stride + column]; }
  auto row(int r) const {
    using Array = std::conditional_t<std::is_const_v<Number>, const Eigen::ArrayXd, Eigen::ArrayXd>;
    return Eigen::Map<Array>(data + r * stride, columns);
  }
  BasicView middle_rows(int first, int count) const { return {data + first * stride, count, columns, stride}; }
  BasicView middle_columns(int first, int count) const { return {data + first, rows, count, stride}; }
  auto matrix() const {
    using Plain = std::conditional_t<std::is_const_v<Number>, const Matrix, Matrix>;
    return Eigen::Map<Plain, 0, Eigen::OuterStride<>>(data, rows, columns, Eigen::OuterStride<>(stride));
  }
  BasicView part(Slice some_rows, Slice some_columns) const {
    return {data + some_rows.first * stride + some_columns.first, some_rows.count, some_columns.count, stride};
  }
  operator BasicView<const Number>() const { return {data, rows, columns, stride}; }
};
using View = BasicView<double>;
using ConstView = BasicView<const double>;

inline ConstView view_of(const Matrix& matrix) {
  return {matrix.data(), static_cast<int>(matrix.rows()), static_cast<int>(matrix.cols()), matrix.cols()};
}

inline View view_of(Matrix& matrix) {
  return {matrix.data(), static_cast<int>(matrix.rows()), static_cast<int>(matrix.cols()), matrix.cols()};
}

struct ProductOptions {
  /// Whether the left matrix is transposed first, and whether the product is added to the result.
  bool transposed = false, adds = false;
  bool right_transposed = false;
};
/// result = left × right.
void multiply(ConstView left, ConstView right, View result, ProductOptions options = {});

/// Both have the same shape, or for `transpose` the opposite.
void copy(ConstView from, View to);
void transpose(ConstView from, View to);

}  // namespace dyntrade::sectors
