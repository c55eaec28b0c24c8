#include "cycles/comovement/regression.hpp"

#include <algorithm>

namespace dyntrade::cycles::comovement {
namespace {

/// Differences smaller than this are rounding error, as between pairs of identical countries.
constexpr double least_spread = 1e-7;

Matrix pick(const Matrix& values, int column, const std::vector<int>& points) {
  Matrix result(static_cast<int>(points.size()), 1);
  for (int k = 0; k < result.rows(); ++k) result(k, 0) = values(points[k], column);
  return result;
}

Matrix as_column(const std::vector<double>& values) {
  Matrix result(static_cast<int>(values.size()), 1);
  std::ranges::copy(values, result.values().begin());
  return result;
}

/// What the orthonormal columns of `basis` leave unexplained.
Matrix beyond(const Matrix& basis, const Matrix& column) { return column - basis * (transposed(basis) * column); }
double length(const Matrix& column) { return std::sqrt((transposed(column) * column)(0, 0)); }

/// The sum of z z' e^2 over the points.
Matrix spread_of_moments(Matrix instruments, const Matrix& errors) {
  for (int k = 0; k < instruments.rows(); ++k) {
    for (double& value : instruments.row(k)) value *= errors(k, 0);
  }
  return transposed(instruments) * instruments;
}

}  // namespace

std::vector<double> slope_weights(std::vector<double> x) {
  double total = 0.0, count = 0.0, squares = 0.0;
  for (const double value : x) {
    if (!std::isfinite(value)) continue;
    total += value;
    ++count;
  }
  for (double& value : x) {
    value = std::isfinite(value) ? value - total / count : 0.0;
    squares += value * value;
  }
  for (double& value : x) value /= squares;
  return x;
}

Line fit_line(const std::vector<double>& x, const std::vector<double>& y) { return fit_line(x, y, as_column(x)); }

Line fit_line(const std::vector<double>& x, const std::vector<double>& y, const Matrix& instruments) {
  std::vector<int> points;
  for (int k = 0; k < instruments.rows(); ++k) {
    if (std::isfinite(x[k]) && std::isfinite(y[k])) points.push_back(k);
  }
  Line line{.observations = static_cast<int>(points.size())};
  if (line.observations < 2) return line;
  const Matrix constant(line.observations, 1, 1.0), unit = 1.0 / length(constant) * constant;
  const Matrix regressor = pick(as_column(x), 0, points), outcome = pick(as_column(y), 0, points);
  Matrix basis = unit;
  for (int column = 0; column < instruments.columns(); ++column) {
    const Matrix added = beyond(basis, beyond(basis, pick(instruments, column, points)));
    if (largest(added) > least_spread) basis = side_by_side(basis, 1.0 / length(added) * added);
  }
  const Matrix design = side_by_side(constant, regressor);
  const Matrix zx = transposed(basis) * design, zy = transposed(basis) * outcome;
  auto estimate = least_squares(zx, zy);
  if (!estimate || largest(beyond(unit, regressor)) < least_spread) return line;

  const Matrix spread = spread_of_moments(basis, outcome - design * *estimate);
  // With as many instruments as coefficients the weights do not matter.
  const auto weighted = basis.columns() > 2 ? solve_linear(spread, zx) : zx;
  const auto influence = weighted ? solve_linear(transposed(*weighted) * zx, transposed(*weighted)) : std::nullopt;
  if (!influence) return line;
  estimate = *influence * zy;
  line.intercept = (*estimate)(0, 0);
  line.slope = (*estimate)(1, 0);
  if (line.observations > 2)
    line.slope_error = std::sqrt(std::abs(times_transposed(*influence * spread, *influence)(1, 1)));
  if (const Matrix centred = beyond(unit, outcome); largest(centred) > least_spread) {
    line.r2 = 1.0 - std::pow(length(outcome - design * *estimate) / length(centred), 2);
  }
  return line;
}

}  // namespace dyntrade::cycles::comovement
