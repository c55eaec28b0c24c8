#pragma once

#include <cstddef>

namespace dyntrade {

/// result = times × left × right, or that added to the result. `result` is row-major, and so is `right`
/// unless it is stored transposed.
struct Product {
  const double* left;
  /// The distances in `left` from one row to the next, and from one column to the next.
  std::ptrdiff_t left_down, left_across;
  const double* right;
  std::ptrdiff_t right_down;
  double* result;
  std::ptrdiff_t result_down;
  int rows, terms, columns;
  double times;
  bool adds;
  bool right_is_transposed = false;
};

/// One function applied to every entry of some arrays with three indices.
struct Pointwise {
  /// The first two are a × b and a × b + c × d. The last gives 1 or 0.
  enum class Function { product, two_products, exp, log, reciprocal, positive_part, not_negative };
  /// `steps` are the distances between entries along each index. With a step of 0, one entry serves for all.
  struct Operand {
    double* data;
    std::ptrdiff_t steps[3];
  };

  Function function;
  int counts[3];
  /// The result, and then the function's arguments.
  Operand operands[5];
  /// Whether the values are added to the result, which then sums them along any index that has a step of 0.
  bool adds;
};

/// The most doubles in a vector of any instruction set. The rows of the next two are padded to a multiple of it.
inline constexpr int widest_vector = 8;
inline int padded(int count) { return (count + widest_vector - 1) / widest_vector * widest_vector; }

/// x_t+1 += x_t × matrix, for one t after another. Each x is a row of `size` entries, and the next lies `step` further.
struct Recurrence {
  /// [size, padded size]
  const double* matrix;
  double* x;
  std::ptrdiff_t step;
  int size, steps;
};

/// A matrix W, [row, column], that is carried through the years, and the sums that are read off it in each.
struct FadingSums {
  /// T is [row, column] and the same in all these years, a is [row, year], and b is [year, column].
  struct Term {
    const double* table;
    double *by_row, *by_column;
  };
  double* carried;
  double kept;
  int rows, columns;
  /// The distance in `by_row` from one row to the next.
  std::ptrdiff_t row_step;
  /// The direction is 1 or −1.
  int first_year, years, direction;
  /// First W_ij = kept × W_ij + Σ T_ij a_i b_j over the feeds. Then a_i += Σ_j T_ij W_ij b_j for each row sum, and
  /// b_j += Σ_i T_ij W_ij a_i for each column sum. There is at least one of each.
  Term feeds[4], row_sums[2], column_sums[2];
  int feed_count, row_sum_count, column_sum_count;
};

/// The loops along rows that gain most from wide vectors, compiled once for each instruction set.
struct RowKernels {
  /// `multiply` needs at least this many columns.
  int width;
  void (*multiply)(const Product& product);
  /// result = exp(times × values) and result = ln(times × values). The two arrays may be the same.
  void (*exp_of)(double times, const double* values, double* result, int count);
  void (*log_of)(double times, const double* values, double* result, int count);
  /// For `count` other vectors: products[k] = x · others[k], and x += Σ times[k] × others[k].
  void (*dot_with_each)(const double* x, const double* const* others, int count, std::size_t size, double* products);
  void (*add_each)(double* x, const double* const* others, int count, std::size_t size, const double* times);
  void (*pointwise)(const Pointwise& work);
  /// to(c, r) = from(r, c). Each matrix is row-major, with rows that lie so far apart.
  void (*transpose)(const double* from, std::ptrdiff_t from_down, double* to, std::ptrdiff_t to_down, int rows,
                    int columns);
  void (*recur)(const Recurrence& work);
  void (*fading_sums)(const FadingSums& work);
};

/// For the set that instruction_set() gives.
const RowKernels& row_kernels();

}  // namespace dyntrade
