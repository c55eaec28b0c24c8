// Compiled once for each instruction set, with KERNEL_SET naming its namespace.
//
// The products have a few dozen rows and terms. BLAS copies both matrices and clears the result first, which at that
// size takes a third of its time.

#include <utility>

#include "parallel/kernels/year_kernels.hpp"
#include "parallel/lanes.hpp"
#include "parallel/row_kernels.hpp"

namespace dyntrade::KERNEL_SET {
namespace {

/// A tile of the result stays in registers, of which AVX-512 has 32 and the other sets 16.
constexpr int tile_vectors = 3;
constexpr int tile_rows = width == 8 ? 8 : 4;
/// As many terms of a strip as the first cache holds with ease.
constexpr int most_terms = 128;

/// Some columns of the right matrix, copied together, since its rows may lie pages apart.
template <int vectors>
struct Strip {
  int columns[vectors];
  Lanes values[most_terms][vectors];
};

template <int rows, int vectors>
void multiply_tile(const Product& product, const Strip<vectors>& strip, int first_row) {
  Lanes sums[rows][vectors] = {};
  const double* left = product.left + first_row * product.left_down;
  for (int term = 0; term < product.terms; ++term, left += product.left_across) {
#pragma GCC unroll 8
    for (int row = 0; row < rows; ++row) {
      for (int v = 0; v < vectors; ++v) sums[row][v] += left[row * product.left_down] * strip.values[term][v];
    }
  }
#pragma GCC unroll 8
  for (int row = 0; row < rows; ++row) {
    double* result = product.result + (first_row + row) * product.result_down;
    // The last two vectors may overlap, so all are read before any is written.
    for (int v = 0; v < vectors; ++v)
      sums[row][v] = product.times * sums[row][v] + (product.adds ? load(result + strip.columns[v]) : Lanes{});
    for (int v = 0; v < vectors; ++v) store(result + strip.columns[v], sums[row][v]);
  }
}

template <int rows, int vectors>
void multiply_rows_from(int row, const Product& product, const Strip<vectors>& strip) {
  for (; row + rows <= product.rows; row += rows) multiply_tile<rows>(product, strip, row);
  if constexpr (rows > 1) multiply_rows_from<rows / 2>(row, product, strip);
}

template <int vectors>
void multiply_strip(const Product& product, int first_vector) {
  Strip<vectors> strip;
  for (int v = 0; v < vectors; ++v) {
    const int column = (first_vector + v) * width;
    strip.columns[v] = column + width <= product.columns ? column : product.columns - width;
  }
  for (int v = 0; v < vectors && product.right_is_transposed; ++v) {
    const double* right = product.right + strip.columns[v] * product.right_down;
    for (int term = 0; term < product.terms; ++term) {
      Lanes column;
      for (int lane = 0; lane < width; ++lane) column[lane] = right[lane * product.right_down + term];
      strip.values[term][v] = column;
    }
  }
  for (int term = 0; term < product.terms && !product.right_is_transposed; ++term) {
    const double* right = product.right + term * product.right_down;
    for (int v = 0; v < vectors; ++v) {
      strip.values[term][v] = load(right + strip.columns[v]);
      __builtin_prefetch(right + strip.columns[v] + tile_vectors * width);
    }
  }
  multiply_rows_from<tile_rows>(0, product, strip);
}

void multiply(const Product& whole) {
  const int vectors = (whole.columns + width - 1) / width;
  for (int first = 0; first < whole.terms; first += most_terms) {
    Product part = whole;
    part.left += first * whole.left_across;
    part.right += first * (whole.right_is_transposed ? 1 : whole.right_down);
    part.terms = whole.terms - first < most_terms ? whole.terms - first : most_terms;
    part.adds = whole.adds || first > 0;
    // The short strip comes first, so that vectors that overlap are in one strip.
    if (vectors % tile_vectors == 1) multiply_strip<1>(part, 0);
    if (vectors % tile_vectors == 2) multiply_strip<2>(part, 0);
    for (int v = vectors % tile_vectors; v < vectors; v += tile_vectors) multiply_strip<tile_vectors>(part, v);
  }
}

template <Lanes (*function)(Lanes)>
void apply(double times, const double* values, double* result, int count) {
  int done = 0;
  for (; done + width <= count; done += width) store(result + done, function(times * load(values + done)));
  if (done == count) return;
  Lanes rest = splat(1);
  for (int lane = 0; done + lane < count; ++lane) rest[lane] = times * values[done + lane];
  rest = function(rest);
  for (int lane = 0; done + lane < count; ++lane) result[done + lane] = rest[lane];
}

/// Exchanges the two blocks off the diagonal of every square of 2 × `half` lanes, and then does so within those blocks.
template <int half = width / 2>
[[gnu::always_inline]] inline void transpose_square(Lanes (&rows)[width]) {
  const auto exchange = []<std::size_t... lane>(Lanes & upper, Lanes & lower, std::index_sequence<lane...>) {
    const Lanes first = __builtin_shufflevector(upper, lower, (lane & half ? width + lane - half : lane)...);
    lower = __builtin_shufflevector(upper, lower, (lane & half ? width + lane : lane + half)...);
    upper = first;
  };
  for (int row = 0; row < width; ++row) {
    if ((row & half) == 0) exchange(rows[row], rows[row + half], std::make_index_sequence<width>());
  }
  if constexpr (half > 1) transpose_square<half / 2>(rows);
}

void transpose(const double* from, std::ptrdiff_t from_down, double* to, std::ptrdiff_t to_down, int rows,
               int columns) {
  if (rows < width || columns < width) {
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; column < columns; ++column) to[column * to_down + row] = from[row * from_down + column];
    }
    return;
  }
  // The last square in each direction may overlap the one before it.
  for (int down = 0; down < rows; down += width) {
    const int row = down + width <= rows ? down : rows - width;
    for (int across = 0; across < columns; across += width) {
      const int column = across + width <= columns ? across : columns - width;
      Lanes square[width];
      for (int k = 0; k < width; ++k) square[k] = load(from + (row + k) * from_down + column);
      transpose_square(square);
      for (int k = 0; k < width; ++k) store(to + (column + k) * to_down + row, square[k]);
    }
  }
}

/// As many vectors as are read side by side, which is as many as the processor fetches ahead with ease.
constexpr int most_together = 8;

template <int together = most_together>
void dot_with_each(const double* x, const double* const* others, int count, std::size_t size, double* products) {
  for (; count >= together; count -= together, others += together, products += together) {
    Lanes sums[together] = {};
    std::size_t i = 0;
    for (; i + width <= size; i += width) {
      for (int k = 0; k < together; ++k) sums[k] += load(x + i) * load(others[k] + i);
    }
    for (int k = 0; k < together; ++k) {
      products[k] = 0;
      for (int lane = 0; lane < width; ++lane) products[k] += sums[k][lane];
      for (std::size_t rest = i; rest < size; ++rest) products[k] += x[rest] * others[k][rest];
    }
  }
  if constexpr (together > 1) dot_with_each<together - 1>(x, others, count, size, products);
}

template <int together = most_together>
void add_each(double* __restrict x, const double* const* others, int count, std::size_t size, const double* times) {
  for (; count >= together; count -= together, others += together, times += together) {
    const double* from[together];
    double by[together];
    for (int k = 0; k < together; ++k) from[k] = others[k], by[k] = times[k];
    std::size_t i = 0;
    for (; i + width <= size; i += width) {
      Lanes sum = load(x + i);
      for (int k = 0; k < together; ++k) sum += by[k] * load(from[k] + i);
      store(x + i, sum);
    }
    for (; i < size; ++i) {
      for (int k = 0; k < together; ++k) x[i] += by[k] * from[k][i];
    }
  }
  if constexpr (together > 1) add_each<together - 1>(x, others, count, size, times);
}

/// A row of at least `width` entries. An argument's step is 1, or 0 where one entry serves for the whole row.
template <int arguments>
struct VectorRow {
  Lanes repeated[arguments];
  const double* from[arguments];
  std::ptrdiff_t moves[arguments];

  [[gnu::always_inline]] VectorRow(const Pointwise& work, double* const* rows) {
    for (int k = 0; k < arguments; ++k) {
      repeated[k] = splat(*rows[k + 1]);
      moves[k] = -work.operands[k + 1].steps[2];
      from[k] = moves[k] != 0 ? rows[k + 1] : reinterpret_cast<const double*>(&repeated[k]);
    }
  }
  [[gnu::always_inline]] Lanes value_at(std::ptrdiff_t column, const auto& function) const {
    Lanes values[arguments];
    for (int k = 0; k < arguments; ++k) values[k] = load(from[k] + (column & moves[k]));
    // Short rows end before the processor has begun to fetch ahead by itself.
    constexpr int ahead = 256;
    __builtin_prefetch(from[0] + (column & moves[0]) + ahead);
    return function(values);
  }
};

template <int arguments, bool adds>
[[gnu::always_inline]] inline void along_row(const Pointwise& work, double* const* rows, const auto& function) {
  const VectorRow<arguments> row(work, rows);
  double* const result = rows[0];
  const auto value_at = [&](std::ptrdiff_t column) {
    return adds ? load(result + column) + row.value_at(column, function) : row.value_at(column, function);
  };
  // The last vector may overlap the one before it, so it is read first and written last.
  const int last = work.counts[2] - width;
  const Lanes end = value_at(last);
  for (int column = 0; column < last; column += width) store(result + column, value_at(column));
  store(result + last, end);
}

constexpr int longest_sum = 64 * width;

/// Adds all the rows of a block to one. They are summed apart, since reading overlapping vectors just written is slow.
template <int arguments>
[[gnu::always_inline]] inline void sum_rows(const Pointwise& work, double** rows, const auto& function) {
  const int last = work.counts[2] - width, before_last = (last + width - 1) / width;
  Lanes sums[longest_sum / width], end = load(rows[0] + last);
  for (int v = 0; v < before_last; ++v) sums[v] = load(rows[0] + v * width);
  for (int r = 0; r < work.counts[1]; ++r) {
    const VectorRow<arguments> row(work, rows);
    for (int v = 0; v < before_last; ++v) sums[v] += row.value_at(v * width, function);
    end += row.value_at(last, function);
    for (int k = 1; k <= arguments; ++k) rows[k] += work.operands[k].steps[1];
  }
  for (int v = 0; v < before_last; ++v) store(rows[0] + v * width, sums[v]);
  store(rows[0] + last, end);
}

/// A row of any length and steps. A function of one argument is dear, so its entries are gathered into vectors.
template <int arguments, bool adds>
void along_any_row(const Pointwise& work, double* const* rows, const auto& function) {
  const auto at = [&](int operand, int column) -> double& {
    return rows[operand][column * work.operands[operand].steps[2]];
  };
  const int count = work.counts[2];
  if constexpr (arguments == 1) {
    for (int first = 0; first < count; first += width) {
      Lanes values = splat(1);
      for (int lane = 0; lane < width && first + lane < count; ++lane) values[lane] = at(1, first + lane);
      values = function(&values);
      for (int lane = 0; lane < width && first + lane < count; ++lane)
        at(0, first + lane) = adds ? at(0, first + lane) + values[lane] : values[lane];
    }
  } else {
    for (int column = 0; column < count; ++column) {
      double values[arguments];
      for (int k = 0; k < arguments; ++k) values[k] = at(k + 1, column);
      at(0, column) = adds ? at(0, column) + function(values) : function(values);
    }
  }
}

template <int arguments, bool adds>
[[gnu::noinline]] void along_rows(const Pointwise work, const auto& function) {
  bool fits_vectors = work.counts[2] >= width && work.operands[0].steps[2] == 1;
  for (int k = 1; k <= arguments; ++k) fits_vectors = fits_vectors && work.operands[k].steps[2] <= 1;
  const bool sums =
      adds && fits_vectors && work.counts[1] > 1 && work.operands[0].steps[1] == 0 && work.counts[2] <= longest_sum;
  for (int block = 0; block < work.counts[0]; ++block) {
    for (int row = 0; row < (sums ? 1 : work.counts[1]); ++row) {
      double* rows[arguments + 1];
      for (int k = 0; k <= arguments; ++k)
        rows[k] = work.operands[k].data + block * work.operands[k].steps[0] + row * work.operands[k].steps[1];
      sums           ? sum_rows<arguments>(work, rows, function)
      : fits_vectors ? along_row<arguments, adds>(work, rows, function)
                     : along_any_row<arguments, adds>(work, rows, function);
    }
  }
}

template <int arguments>
void everywhere(const Pointwise& work, const auto& function) {
  work.adds ? along_rows<arguments, true>(work, function) : along_rows<arguments, false>(work, function);
}

void pointwise(const Pointwise& work) {
  using enum Pointwise::Function;
  switch (work.function) {
    case product:
      return everywhere<2>(work, [](const auto* x) { return x[0] * x[1]; });
    case two_products:
      return everywhere<4>(work, [](const auto* x) { return x[0] * x[1] + x[2] * x[3]; });
    case exp:
      return everywhere<1>(work, [](const Lanes* x) { return KERNEL_SET::exp(*x); });
    case log:
      return everywhere<1>(work, [](const Lanes* x) { return KERNEL_SET::log(*x); });
    case reciprocal:
      return everywhere<1>(work, [](const Lanes* x) { return 1 / *x; });
    case positive_part:
      return everywhere<1>(work, [](const Lanes* x) { return *x <= 0 ? Lanes{} : *x; });
    case not_negative:
      return everywhere<1>(work, [](const Lanes* x) { return *x < 0 ? Lanes{} : splat(1); });
  }
}

}  // namespace

extern const RowKernels row_table;
constexpr RowKernels row_table{width,      multiply,  apply<exp>, apply<log>, dot_with_each<>,
                               add_each<>, pointwise, transpose,  recur,      fading_sums<>};

}  // namespace dyntrade::KERNEL_SET
