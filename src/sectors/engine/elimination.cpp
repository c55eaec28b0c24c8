#include "sectors/engine/elimination.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "sectors/engine/array.hpp"

namespace dyntrade::sectors {
namespace {

/// Eliminates the columns `part` among themselves. `panel` holds them as its rows. Rows are exchanged in both.
void eliminate_panel(View matrix, int size, Slice part, const Array& panel, std::vector<int>& pivots) {
  const View columns = panel.of_country(0);
  const Stack multiples(1, 1, matrix.rows), pivot_row(1, part.count, 1);
  for (const int k : part) {
    double* const column = &columns(k - part.first, 0);
    const auto smaller = [](double a, double b) { return std::abs(a) < std::abs(b); };
    const int pivot = pivots[k] = static_cast<int>(std::max_element(column + k, column + size, smaller) - column);
    if (pivot != k) matrix.row(k).swap(matrix.row(pivot));
    for (int c = 0; c < part.count; ++c) std::swap(columns(c, k), columns(c, pivot));
    const double reciprocal = 1 / column[k];
    for (int row = 0; row < matrix.rows; ++row) multiples.data[row] = -std::exchange(column[row], row == k ? 1 : 0);
    multiples.data[k] = 0;
    for (int c = 0; c < part.count; ++c) pivot_row.data[c] = columns(c, k) *= reciprocal;
    add(panel, Function::product, {pivot_row, multiples});
  }
}

}  // namespace

void eliminate(View matrix, int size) {
  // A sector that no one in the world makes or buys has no equation, and stays as it is.
  for (int k = 0; k < size; ++k) {
    int row = 0;
    while (row < size && matrix(row, k) == 0) ++row;
    if (row == size) matrix(k, k) = 1;
  }
  // A few columns are eliminated together, so that one matrix product brings the others up to date.
  constexpr int together = 8;
  std::vector<int> pivots(size);
  const Stack panels(1, together, matrix.rows), pivot_rows(1, together, matrix.columns);
  for (int first = 0; first < size; first += together) {
    const Slice part{first, std::min(together, size - first)};
    const View panel = panels.rows_in({0, part.count}).of_country(0);
    const View rows = pivot_rows.rows_in({0, part.count}).of_country(0);
    for (int row = 0; row < matrix.rows; ++row) {
      for (const int k : part) panel(k - first, row) = matrix(row, k);
    }
    eliminate_panel(matrix, size, part, panels.rows_in({0, part.count}), pivots);
    for (const int k : part) {
      rows.row(k - first) = matrix.row(k);
      matrix.row(k).setZero();
    }
    multiply(panel, rows, matrix, {.transposed = true, .adds = true});
    for (int row = 0; row < matrix.rows; ++row) {
      for (const int k : part) matrix(row, k) = panel(k - first, row);
    }
  }
  for (int k = size - 1; k >= 0; --k) {
    for (int row = 0; row < matrix.rows && pivots[k] != k; ++row) std::swap(matrix(row, k), matrix(row, pivots[k]));
  }
}

}  // namespace dyntrade::sectors
