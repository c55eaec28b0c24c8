#include "sectors/engine/matrix_view.hpp"

#include <cblas.h>

#include "parallel/row_kernels.hpp"

namespace dyntrade::sectors {

void multiply(ConstView left, ConstView right, View result, ProductOptions options) {
  const auto [transposed, adds, right_transposed] = options;
  const int terms = right_transposed ? right.columns : right.rows;
  if (terms == 0 && !adds) result.matrix().setZero();
  if (terms == 0 || result.rows == 0 || result.columns == 0) return;
  const auto stride = [](const auto& view) { return static_cast<int>(view.stride); };
  const CBLAS_TRANSPOSE transpose = transposed ? CblasTrans : CblasNoTrans;
  // With one row or one column, a matrix product would first copy the matrix, which takes longer than the sums.
  if (result.rows == 1 && result.columns > 1) {
    cblas_dgemv(CblasRowMajor, right_transposed ? CblasNoTrans : CblasTrans, right.rows, right.columns, 1, right.data,
                stride(right), left.data, transposed ? stride(left) : 1, adds ? 1 : 0, result.data, 1);
  } else if (result.columns == 1) {
    cblas_dgemv(CblasRowMajor, transpose, left.rows, left.columns, 1, left.data, stride(left), right.data,
                right_transposed ? 1 : stride(right), adds ? 1 : 0, result.data, stride(result));
  } else if (result.columns >= row_kernels().width) {
    row_kernels().multiply({left.data, transposed ? 1 : left.stride, transposed ? left.stride : 1, right.data,
                            right.stride, result.data, result.stride, result.rows, terms, result.columns, 1, adds,
                            right_transposed});
  } else {
    cblas_dgemm(CblasRowMajor, transpose, right_transposed ? CblasTrans : CblasNoTrans, result.rows, result.columns,
                terms, 1, left.data, stride(left), right.data, stride(right), adds ? 1 : 0, result.data,
                stride(result));
  }
}

void copy(ConstView from, View to) {
  for (int row = 0; row < from.rows; ++row)
    std::copy_n(from.data + row * from.stride, from.columns, to.data + row * to.stride);
}

void transpose(ConstView from, View to) {
  row_kernels().transpose(from.data, from.stride, to.data, to.stride, from.rows, from.columns);
}

}  // namespace dyntrade::sectors
