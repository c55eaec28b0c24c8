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

/// The loops along rows that gain most from wide vectors, compiled once for each instruction set.
struct RowKernels {
  /// `multiply` needs at least this many columns.
  int width;
  void (*multiply)(const Product& product);
  /// result = exp(times × values) and result = ln(times × values). The two arrays may be the same.
  void (*exp_of)(double times, const double* values, double* result, int count);
  void (*log_of)(double times, const double* values, double* result, int count);
  /// x += Σ times[k] × others[k], for `count` other vectors.
  void (*add_each)(double* x, const double* const* others, int count, std::size_t size, const double* times);
  void (*pointwise)(const Pointwise& work);
};

/// For the set that instruction_set() gives.
const RowKernels& row_kernels();

}  // namespace dyntrade
