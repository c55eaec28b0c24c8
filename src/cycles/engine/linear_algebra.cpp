#include "cycles/engine/linear_algebra.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>
#include <utility>

#include "base/blas.hpp"
#include "base/error.hpp"

// A row-major table is its own transpose to Fortran, so arguments are transposed on the way in and out.
namespace dyntrade::cycles {
namespace {

constexpr double one = 1.0;
constexpr double zero = 0.0;
constexpr double rounding = 1e-13;

void require_fit(bool shapes_agree) {
  if (!shapes_agree) throw std::logic_error("matrix shapes do not agree");
}

void require_success(int info, const std::string& routine) {
  if (info != 0) throw NoSolution("LAPACK's " + routine + " failed with code " + std::to_string(info));
}

int workspace(int size) { return 80 * size + 4400; }

Matrix product(const Matrix& a, const Matrix& b, bool transpose_b) {
  const int rows = a.rows(), inner = a.columns(), columns = transpose_b ? b.rows() : b.columns(), step = b.columns();
  require_fit(inner == (transpose_b ? b.columns() : b.rows()));
  Matrix c(rows, columns);
  if (c.empty() || inner == 0) return c;
  dgemm_(transpose_b ? "T" : "N", "N", &columns, &rows, &inner, &one, b.values().data(), &step, a.values().data(),
         &inner, &zero, c.values().data(), &columns);
  return c;
}

Matrix plus_multiple(Matrix a, double factor, const Matrix& b) {
  require_fit(a.rows() == b.rows() && a.columns() == b.columns());
  for (std::size_t k = 0; k < a.values().size(); ++k) a.values()[k] += factor * b.values()[k];
  return a;
}

double largest_in(std::span<const double> values) {
  double result = 0.0;
  for (const double value : values) {
    if (std::isnan(value)) return value;
    result = std::max(result, std::abs(value));
  }
  return result;
}

}  // namespace

Matrix identity(int size) {
  Matrix result(size, size);
  for (int i = 0; i < size; ++i) result(i, i) = 1.0;
  return result;
}

Matrix transposed(const Matrix& a) {
  constexpr int tile = 16;
  Matrix result(a.columns(), a.rows());
  for (int first = 0; first < a.rows(); first += tile) {
    const int end = std::min(first + tile, a.rows());
    for (int j = 0; j < a.columns(); ++j) {
      for (int i = first; i < end; ++i) result(j, i) = a(i, j);
    }
  }
  return result;
}

Matrix block(const Matrix& a, int first_row, int first_column, int rows, int columns) {
  require_fit(first_row + rows <= a.rows() && first_column + columns <= a.columns());
  Matrix result(rows, columns);
  for (int i = 0; i < rows; ++i) {
    std::ranges::copy(a.row(first_row + i).subspan(first_column, columns), result.row(i).begin());
  }
  return result;
}

void set_block(Matrix& a, int first_row, int first_column, const Matrix& part) {
  require_fit(first_row + part.rows() <= a.rows() && first_column + part.columns() <= a.columns());
  for (int i = 0; i < part.rows(); ++i) std::ranges::copy(part.row(i), a.row(first_row + i).begin() + first_column);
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
  for (double& value : a.values()) value *= factor;
  return a;
}

Matrix operator*(const Matrix& a, const Matrix& b) { return product(a, b, false); }
Matrix times_transposed(const Matrix& a, const Matrix& b) { return product(a, b, true); }

std::optional<Elimination> eliminate(const Matrix& a, const Matrix& b) {
  const int rows = a.rows(), size = a.columns(), sides = b.columns(), spare = rows - size, first = 1;
  require_fit(b.rows() == rows && spare >= 0);
  if (size == 0) return Elimination{Matrix(0, sides), b};
  Matrix factors = transposed(a);
  std::vector<double> scale(size);
  for (int j = 0; j < size; ++j) scale[j] = largest_in(factors.row(j));
  std::vector<int> pivots(size);
  int info = 0;
  double* const lu = factors.values().data();
  dgetrf_(&rows, &size, lu, &rows, pivots.data(), &info);
  for (int j = 0; j < size; ++j) {
    if (!(std::abs(factors(j, j)) > rounding * scale[j])) return std::nullopt;
  }
  Matrix work = transposed(b);
  if (double* const right = work.values().data(); sides > 0) {
    const double minus_one = -1.0;
    dlaswp_(&sides, right, &rows, &first, &size, pivots.data(), &first);
    dtrsm_("L", "L", "N", "U", &size, &sides, &one, lu, &rows, right, &rows);
    if (spare > 0) {
      dgemm_("N", "N", &spare, &sides, &size, &minus_one, lu + size, &rows, right, &rows, &one, right + size, &rows);
    }
    dtrsm_("L", "U", "N", "N", &size, &sides, &one, lu, &rows, right, &rows);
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
  const int rows = a.rows(), size = a.columns(), sides = b.columns(), length = workspace(size + sides);
  require_fit(b.rows() == rows && size > 0 && sides > 0);
  if (rows < size) return std::nullopt;
  Matrix design = transposed(a), right = transposed(b);
  // Columns of one size make the test of rank blind to their units.
  std::vector<double> scale(size), work(length);
  for (int j = 0; j < size; ++j) {
    scale[j] = largest_in(design.row(j));
    if (!(scale[j] > 0.0)) return std::nullopt;
    for (double& value : design.row(j)) value /= scale[j];
  }
  std::vector<int> pivots(size);
  const double smallest_ratio = 1e-11;
  int rank = 0, info = 0;
  dgelsy_(&rows, &size, &sides, design.values().data(), &rows, right.values().data(), &rows, pivots.data(),
          &smallest_ratio, &rank, work.data(), &length, &info);
  require_success(info, "dgelsy");
  if (rank < size) return std::nullopt;
  Matrix result(size, sides);
  for (int j = 0; j < size; ++j) {
    for (int side = 0; side < sides; ++side) result(j, side) = right(side, j) / scale[j];
  }
  return result;
}

Roots eigenvalues(const Matrix& a) {
  const int size = a.rows(), length = workspace(size), unused = 1;
  if (size == 0) return {};
  Matrix copy = a;
  std::vector<double> real(size), imaginary(size), work(length);
  int info = 0;
  dgeev_("N", "N", &size, copy.values().data(), &size, real.data(), imaginary.data(), nullptr, &unused, nullptr,
         &unused, work.data(), &length, &info);
  require_success(info, "dgeev");
  Roots roots;
  for (int i = 0; i < size; ++i) roots.emplace_back(real[i], imaginary[i]);
  return roots;
}

std::optional<Matrix> symmetric_root(const Matrix& a) {
  const int size = a.rows(), length = workspace(size) + 2 * size * size, integer_length = 5 * size + 3;
  if (size == 0) return a;
  Matrix vectors = a;
  std::vector<double> values(size), work(length);
  std::vector<int> integer_work(integer_length);
  int info = 0;
  dsyevd_("V", "U", &size, vectors.values().data(), &size, values.data(), work.data(), &length, integer_work.data(),
          &integer_length, &info);
  require_success(info, "dsyevd");
  const double noise = rounding * values.back();
  if (values.front() < -1e3 * noise) return std::nullopt;
  for (int i = 0; i < size; ++i) {
    const double factor = values[i] > noise ? std::pow(values[i], 0.25) : 0.0;
    for (double& value : vectors.row(i)) value *= factor;
  }
  return transposed(vectors) * vectors;
}

Schur ordered_qz(const Matrix& a, const Matrix& b, double bound) {
  const int size = a.rows(), length = workspace(size), no = 0, yes = 1;
  if (size == 0) return {};
  Matrix s = transposed(a), t = transposed(b), z(size, size);
  std::vector<double> real(size), imaginary(size), divisor(size), work(length);
  std::vector<int> chosen(size);
  int count = 0, info = 0, integer_work = 0;
  dgges_("N", "V", "N", nullptr, &size, s.values().data(), &size, t.values().data(), &size, &count, real.data(),
         imaginary.data(), divisor.data(), nullptr, &yes, z.values().data(), &size, work.data(), &length, nullptr,
         &info);
  require_success(info, "dgges");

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

  double unused[4] = {};
  dtgsen_(&no, &no, &yes, chosen.data(), &size, s.values().data(), &size, t.values().data(), &size, real.data(),
          imaginary.data(), divisor.data(), nullptr, &yes, z.values().data(), &size, &count, unused, unused + 1,
          unused + 2, work.data(), &length, &integer_work, &yes, &info);
  require_success(info, "dtgsen");
  result.basis = transposed(block(z, 0, 0, count, size));
  return result;
}

}  // namespace dyntrade::cycles
