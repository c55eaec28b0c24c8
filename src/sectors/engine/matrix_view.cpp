#include "sectors/engine/matrix_view.hpp"

#include <cblas.h>

#include "parallel/row_kernels.hpp"

namespace dyntrade::sectors {

void multiply(ConstView left, ConstView right, View result, ProductOptions options) {
  const auto [transposed, adds] = options;
  const auto stride = [](const auto& view) { return static_cast<int>(view.stride); };
  const CBLAS_TRANSPOSE transpose = transposed ? CblasTrans : CblasNoTrans;
  if (result.columns >= row_kernels().width) {
    row_kernels().multiply({left.data, transposed ? 1 : left.stride, transposed ? left.stride : 1, right.data,
                            right.stride, result.data, result.stride, result.rows, right.rows, result.columns, 1,
                            adds});
  } else if (result.columns == 1) {
    // A matrix product would first copy the matrix, which takes longer than one column's sums.
    cblas_dgemv(CblasRowMajor, transpose, left.rows, left.columns, 1, left.data, stride(left), right.data,
                stride(right), adds ? 1 : 0, result.data, stride(result));
  } else {
    cblas_dgemm(CblasRowMajor, transpose, CblasNoTrans, result.rows, result.columns, right.rows, 1, left.data,
                stride(left), right.data, stride(right), adds ? 1 : 0, result.data, stride(result));
  }
}

}  // namespace dyntrade::sectors
