#pragma once

#include <complex>
#include <optional>
#include <vector>

#include "base/table.hpp"

namespace dyntrade::cycles {

/// Dense algebra on tables, through Eigen, BLAS and LAPACK. Any dimension may be zero. Eigen stays out of this header
/// because it would add seconds to the compiling of every model and test.
using Matrix = Table;
using Roots = std::vector<std::complex<double>>;

Matrix identity(int size);
Matrix transposed(const Matrix& a);
Matrix block(const Matrix& a, int first_row, int first_column, int rows, int columns);
void set_block(Matrix& a, int first_row, int first_column, const Matrix& part);
Matrix side_by_side(const Matrix& left, const Matrix& right);
/// The largest magnitude; NaN if there is one.
double largest(const Matrix& a);

Matrix operator+(Matrix a, const Matrix& b);
Matrix operator-(Matrix a, const Matrix& b);
Matrix operator*(double factor, Matrix a);
Matrix operator*(const Matrix& a, const Matrix& b);
/// a b'.
Matrix times_transposed(const Matrix& a, const Matrix& b);

/// What the equations `a x = b u` say when there are at least as many of them as entries of x.
struct Elimination {
  Matrix solved;     ///< x = solved u
  Matrix remaining;  ///< remaining u = 0
};

/// Nothing if the columns of `a` are dependent to rounding error.
std::optional<Elimination> eliminate(const Matrix& a, const Matrix& b);
/// The x of `a x = b`, or nothing if `a` is singular.
std::optional<Matrix> solve_linear(const Matrix& a, const Matrix& b);
/// The x that minimises |a x - b|, or nothing if the columns of `a` are dependent.
std::optional<Matrix> least_squares(const Matrix& a, const Matrix& b);

Roots eigenvalues(const Matrix& a);
/// The symmetric root of a covariance matrix, which may be singular. Nothing if an eigenvalue is negative.
std::optional<Matrix> symmetric_root(const Matrix& a);

/// The roots r of `a v = r b v`.
struct Schur {
  /// Infinite where `b` is singular; NaN where the pencil itself is.
  Roots roots;
  /// Its columns span the space of the roots whose modulus is at most the bound.
  Matrix basis;
};
Schur ordered_qz(const Matrix& a, const Matrix& b, double bound);

}  // namespace dyntrade::cycles
