#include "sectors/solve/matrix_view.hpp"

#include <cblas.h>

namespace dyntrade::sectors {
namespace {

void product(CBLAS_TRANSPOSE transpose, ConstView left, ConstView right, View result, double times, double keep) {
  const auto stride = [](const auto& view) { return static_cast<int>(view.stride); };
  if (result.columns == 1) {
    // A matrix product would first copy the matrix, which takes longer than one column's sums.
    cblas_dgemv(CblasRowMajor, transpose, left.rows, left.columns, times, left.data, stride(left), right.data,
                stride(right), keep, result.data, stride(result));
  } else {
    cblas_dgemm(CblasRowMajor, transpose, CblasNoTrans, result.rows, result.columns, right.rows, times, left.data,
                stride(left), right.data, stride(right), keep, result.data, stride(result));
  }
}

}  // namespace

void multiply(ConstView left, ConstView right, View result) { product(CblasNoTrans, left, right, result, 1, 0); }

void add_product(ConstView left, ConstView right, View result, double times) {
  product(CblasNoTrans, left, right, result, times, 1);
}

void multiply_transposed(ConstView left, ConstView right, View result) {
  product(CblasTrans, left, right, result, 1, 0);
}

}  // namespace dyntrade::sectors
