#include "cycles/engine/linear_algebra.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>
#include <utility>

#include <Eigen/Core>
#include <cblas.h>
#include <lapacke.h>

#include "base/error.hpp"

// Eigen does the work on single entries. Products and decompositions go to BLAS and LAPACK, which choose their
// instructions for the processor at hand and are two to three times as fast as a portable build of Eigen's own.
namespace dyntrade::cycles {
namespace {

constexpr double rounding = 1e-13;

using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

double* entries(Matrix& a) { return a.values().data(); }
const double* entries(const Matrix& a) { return a.values().data(); }
Eigen::Map<RowMajor> view(Matrix& a) { return {entries(a), a.rows(), a.columns()}; }
Eigen::Map<const RowMajor> view(const Matrix& a) { return {entries(a), a.rows(), a.columns()}; }

void require_fit(bool shapes_agree) {
  if (!shapes_agree) throw std::logic_error("matrix shapes do not agree");
}

void require_success(int info, const std::string& routine) {
  if (info != 0) throw NoSolution("LAPACK's " + routine + " failed with code " + std::to_string(info));
}

Matrix product(const Matrix& a, const Matrix& b, bool transpose_b) {
  require_fit(a.columns() == (transpose_b ? b.columns() : b.rows()));
  Matrix c(a.rows(), transpose_b ? b.rows() : b.columns());
  if (c.empty() || a.empty()) return c;
  cblas_dgemm(CblasRowMajor, CblasNoTrans, transpose_b ? CblasTrans : CblasNoTrans, c.rows(), c.columns(), a.columns(),
              1.0, entries(a), a.columns(), entries(b), b.columns(), 0.0, entries(c), c.columns());
  return c;
}

Matrix plus_multiple(Matrix a, double factor, const Matrix& b) {
  require_fit(a.rows() == b.rows() && a.columns() == b.columns());
  view(a) += factor * view(b);
  return a;
}

double largest_in(std::span<const double> values) {
  if (values.empty()) return 0.0;
  return Eigen::ArrayXd::Map(values.data(), std::ssize(values)).abs().maxCoeff<Eigen::PropagateNaN>();
}

}  // namespace

Matrix identity(int size) {
  Matrix result(size, size);
  view(result).diagonal().setOnes();
  return result;
}

Matrix transposed(const Matrix& a) {
  // A few rows at a time stay in the cache.
  constexpr int strip = 16;
  Matrix result(a.columns(), a.rows());
  for (int first = 0; first < a.rows() && !a.empty(); first += strip) {
    const int count = std::min(strip, a.rows() - first);
    view(result).middleCols(first, count) = view(a).middleRows(first, count).transpose();
  }
  return result;
}

Matrix block(const Matrix& a, int first_row, int first_column, int rows, int columns) {
  require_fit(first_row + rows <= a.rows() && first_column + columns <= a.columns());
  Matrix result(rows, columns);
  if (!result.empty()) view(result) = view(a).block(first_row, first_column, rows, columns);
  return result;
}

void set_block(Matrix& a, int first_row, int first_column, const Matrix& part) {
  require_fit(first_row + part.rows() <= a.rows() && first_column + part.columns() <= a.columns());
  if (!part.empty()) view(a).block(first_row, first_column, part.rows(), part.columns()) = view(part);
}

Matrix side_by_side(const Matrix& left, const Matrix& right) {
  Matrix result(left.rows(), left.columns() + right.columns());
  set_block(result, 0, 0, left);
  set_block(result, 0, left.columns(), right);
  return result;
}

double largest(const Matrix& a) { return largest_in(a.values()); }

Matrix operator+(Matrix a, const Matrix& b) { return plus_multiple(std::move(a), 1.0, b); }
Matrix operator-(Matrix a, const Matrix& b) { return plus_multiple(std::move(a), -1.0, b); }

Matrix operator*(double factor, Matrix a) {
  view(a) *= factor;
  return a;
}

Matrix operator*(const Matrix& a, const Matrix& b) { return product(a, b, false); }
Matrix times_transposed(const Matrix& a, const Matrix& b) { return product(a, b, true); }

std::optional<Elimination> eliminate(const Matrix& a, const Matrix& b) {
  const int rows = a.rows(), size = a.columns(), sides = b.columns(), spare = rows - size;
  require_fit(b.rows() == rows && spare >= 0);
  if (size == 0) return Elimination{Matrix(0, sides), b};
  // LAPACK works on columns, which are the rows of the transpose.
  Matrix factors = transposed(a);
  std::vector<double> scale(size);
  for (int j = 0; j < size; ++j) scale[j] = largest_in(factors.row(j));
  std::vector<int> pivots(size);
  double* const lu = entries(factors);
  LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, rows, size, lu, rows, pivots.data());
  for (int j = 0; j < size; ++j) {
    if (!(std::abs(factors(j, j)) > rounding * scale[j])) return std::nullopt;
  }
  Matrix work = transposed(b);
  if (double* const right = entries(work); sides > 0) {
    const auto substitute = [&](CBLAS_UPLO triangle, CBLAS_DIAG diagonal) {
      cblas_dtrsm(CblasColMajor, CblasLeft, triangle, CblasNoTrans, diagonal, size, sides, 1.0, lu, rows, right, rows);
    };
    LAPACKE_dlaswp_work(LAPACK_COL_MAJOR, sides, right, rows, 1, size, pivots.data(), 1);
    substitute(CblasLower, CblasUnit);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, spare, sides, size, -1.0, lu + size, rows, right, rows, 1.0,
                right + size, rows);
    substitute(CblasUpper, CblasNonUnit);
  }
  work = transposed(work);
  return Elimination{block(work, 0, 0, size, sides), block(work, size, 0, spare, sides)};
}

std::optional<Matrix> solve_linear(const Matrix& a, const Matrix& b) {
  require_fit(a.rows() == a.columns());
  auto result = eliminate(a, b);
  if (!result) return std::nullopt;
  return std::move(result->solved);
}

std::optional<Matrix> least_squares(const Matrix& a, const Matrix& b) {
  const int rows = a.rows(), size = a.columns(), sides = b.columns();
  require_fit(b.rows() == rows && size > 0 && sides > 0);
  if (rows < size) return std::nullopt;
  Matrix design = transposed(a), right = transposed(b);
  // Columns of one size make the test of rank blind to their units.
  std::vector<double> scale(size);
  for (int j = 0; j < size; ++j) {
    scale[j] = largest_in(design.row(j));
    if (!(scale[j] > 0.0)) return std::nullopt;
    for (double& value : design.row(j)) value /= scale[j];
  }
  std::vector<int> pivots(size);
  const double smallest_ratio = 1e-11;
  // This form of the routine lets a NaN in `b` through to the result, where the caller reports it.
  std::vector<double> work(80 * (size + sides) + 1);
  int rank = 0;
  require_success(LAPACKE_dgelsy_work(LAPACK_COL_MAJOR, rows, size, sides, entries(design), rows, entries(right), rows,
                                      pivots.data(), smallest_ratio, &rank, work.data(), static_cast<int>(work.size())),
                  "dgelsy");
  if (rank < size) return std::nullopt;
  Matrix result(size, sides);
  for (int j = 0; j < size; ++j) {
    for (int side = 0; side < sides; ++side) result(j, side) = right(side, j) / scale[j];
  }
  return result;
}

Roots eigenvalues(const Matrix& a) {
  const int size = a.rows();
  if (size == 0) return {};
  Matrix copy = a;
  std::vector<double> real(size), imaginary(size);
  // Read by columns this is the transpose, which has the same eigenvalues.
  require_success(LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', size, entries(copy), size, real.data(), imaginary.data(),
                                nullptr, 1, nullptr, 1),
                  "dgeev");
  Roots roots;
  for (int i = 0; i < size; ++i) roots.emplace_back(real[i], imaginary[i]);
  return roots;
}

std::optional<Matrix> symmetric_root(const Matrix& a) {
  const int size = a.rows();
  if (size == 0) return a;
  // Each row becomes an eigenvector.
  Matrix vectors = a;
  std::vector<double> values(size);
  require_success(LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'U', size, entries(vectors), size, values.data()), "dsyevd");
  const double noise = rounding * values.back();
  if (values.front() < -1e3 * noise) return std::nullopt;
  for (int i = 0; i < size; ++i) {
    const double factor = values[i] > noise ? std::pow(values[i], 0.25) : 0.0;
    for (double& value : vectors.row(i)) value *= factor;
  }
  return transposed(vectors) * vectors;
}

Schur ordered_qz(const Matrix& a, const Matrix& b, double bound) {
  const int size = a.rows();
  if (size == 0) return {};
  Matrix s = transposed(a), t = transposed(b), z(size, size);
  std::vector<double> real(size), imaginary(size), divisor(size);
  std::vector<int> chosen(size);
  int count = 0;
  require_success(LAPACKE_dgges(LAPACK_COL_MAJOR, 'N', 'V', 'N', nullptr, size, entries(s), size, entries(t), size,
                                &count, real.data(), imaginary.data(), divisor.data(), nullptr, 1, entries(z), size),
                  "dgges");

  Schur result;
  const double noise = rounding * std::max(largest(a), largest(b));
  for (int i = 0; i < size; ++i) {
    const std::complex<double> numerator(real[i], imaginary[i]);
    if (std::abs(divisor[i]) > noise) {
      result.roots.push_back(numerator / divisor[i]);
    } else {
      result.roots.emplace_back(std::abs(numerator) > noise ? std::numeric_limits<double>::infinity() : std::nan(""));
    }
    chosen[i] = std::abs(result.roots.back()) <= bound ? 1 : 0;
  }
  if (std::ranges::any_of(result.roots, [](auto root) { return std::isnan(root.real()); })) return result;

  // Moves the chosen roots to the front.
  std::vector<double> work(4 * size + 16);
  int integer_work = 0;
  double unused[4] = {};
  require_success(
      LAPACKE_dtgsen_work(LAPACK_COL_MAJOR, 0, 0, 1, chosen.data(), size, entries(s), size, entries(t), size,
                          real.data(), imaginary.data(), divisor.data(), nullptr, 1, entries(z), size, &count, unused,
                          unused + 1, unused + 2, work.data(), static_cast<int>(work.size()), &integer_work, 1),
      "dtgsen");
  result.basis = transposed(block(z, 0, 0, count, size));
  return result;
}

}  // namespace dyntrade::cycles
