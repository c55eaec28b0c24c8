#pragma once

// The loops in which each year needs the one before it. Only kernel_set.cpp may include this file.

#include "parallel/lanes.hpp"
#include "parallel/row_kernels.hpp"

namespace dyntrade::KERNEL_SET {

/// Adds x × matrix to `next`, from the column `first` on. The sums stay in registers, of which every set has 16.
template <int vectors = 12>
void add_row_product(const Recurrence& work, const double* x, double* next, int first) {
  const int stride = (work.size + widest_vector - 1) / widest_vector * widest_vector;
  for (; first + (vectors - 1) * width < work.size; first += vectors * width) {
    Lanes sums[vectors] = {};
    const double* row = work.matrix + first;
    for (int term = 0; term < work.size; ++term, row += stride) {
#pragma GCC unroll 12
      for (int v = 0; v < vectors; ++v) sums[v] += x[term] * load(row + v * width);
    }
    double products[vectors * width];
    for (int v = 0; v < vectors; ++v) store(products + v * width, sums[v]);
    const int count = work.size - first < vectors * width ? work.size - first : vectors * width;
    for (int column = 0; column < count; ++column) next[first + column] += products[column];
  }
  if constexpr (vectors > 1) {
    if (first < work.size) add_row_product<vectors - 1>(work, x, next, first);
  }
}

inline void recur(const Recurrence& work) {
  double* x = work.x;
  for (int t = 0; t < work.steps; ++t, x += work.step) add_row_product(work, x, x + work.step, 0);
}

inline double sum_of_lanes(Lanes lanes) {
#if defined(__AVX512F__)
  const auto half =
      __builtin_shufflevector(lanes, lanes, 0, 1, 2, 3) + __builtin_shufflevector(lanes, lanes, 4, 5, 6, 7);
  return (half[0] + half[2]) + (half[1] + half[3]);
#else
  double sum = 0;
  for (int lane = 0; lane < width; ++lane) sum += lanes[lane];
  return sum;
#endif
}

template <int feeds, int row_sums, int column_sums>
void fading_sums_of(const FadingSums work) {
  for (int step = 0; step < work.years; ++step) {
    const int year = work.first_year + step * work.direction;
    const std::ptrdiff_t of_year = std::ptrdiff_t{year} * work.columns;
    for (int i = 0; i < work.rows; ++i) {
      const std::ptrdiff_t of_row = std::ptrdiff_t{i} * work.columns, cell = i * work.row_step + year;
      double fed[feeds], weighted[column_sums];
      Lanes sums[row_sums] = {};
      for (int k = 0; k < feeds; ++k) fed[k] = work.feeds[k].by_row[cell];
      for (int k = 0; k < column_sums; ++k) weighted[k] = work.column_sums[k].by_row[cell];
      for (int j = 0; j < work.columns; j += width) {
        const auto table = [&](const FadingSums::Term& term) { return load(term.table + of_row + j); };
        const auto column = [&](const FadingSums::Term& term) { return term.by_column + of_year + j; };
        Lanes carried = work.kept * load(work.carried + of_row + j);
        for (int k = 0; k < feeds; ++k) carried += table(work.feeds[k]) * fed[k] * load(column(work.feeds[k]));
        for (int k = 0; k < row_sums; ++k)
          sums[k] += table(work.row_sums[k]) * carried * load(column(work.row_sums[k]));
        store(work.carried + of_row + j, carried);
        for (int k = 0; k < column_sums; ++k) {
          double* const sum = column(work.column_sums[k]);
          store(sum, load(sum) + table(work.column_sums[k]) * weighted[k] * carried);
        }
      }
      for (int k = 0; k < row_sums; ++k) work.row_sums[k].by_row[cell] += sum_of_lanes(sums[k]);
    }
  }
}

/// Finds the version that is compiled for these numbers of terms.
template <int feeds = 4, int row_sums = 2, int column_sums = 2>
void fading_sums(const FadingSums& work) {
  if constexpr (feeds > 1) {
    if (work.feed_count < feeds) return fading_sums<feeds - 1, row_sums, column_sums>(work);
  }
  if constexpr (row_sums > 1) {
    if (work.row_sum_count < row_sums) return fading_sums<feeds, row_sums - 1, column_sums>(work);
  }
  if constexpr (column_sums > 1) {
    if (work.column_sum_count < column_sums) return fading_sums<feeds, row_sums, column_sums - 1>(work);
  }
  fading_sums_of<feeds, row_sums, column_sums>(work);
}

}  // namespace dyntrade::KERNEL_SET
