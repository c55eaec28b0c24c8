#include "cycles/engine/small_systems.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "cycles/engine/linear_algebra.hpp"

namespace dyntrade::cycles {
namespace {

using Point = std::vector<double>;

Matrix as_column(const Point& values, std::size_t expected_size) {
  if (values.size() != expected_size) throw std::logic_error("Newton's method needs one equation per unknown");
  Matrix column(static_cast<int>(values.size()), 1);
  std::ranges::copy(values, column.values().begin());
  return column;
}

double squared_length(const Matrix& column) { return (transposed(column) * column)(0, 0); }

std::optional<Point> damped_newton(const std::function<Point(const Point&)>& f,
                                   const std::function<Matrix(const Point&, const Matrix&)>& jacobian, Point x,
                                   const NewtonOptions& options) {
  Matrix residual = as_column(f(x), x.size());
  for (int step = 0; !(largest(residual) <= options.tolerance); ++step) {
    if (step == options.most_steps || !std::isfinite(largest(residual))) return std::nullopt;
    const auto direction = solve_linear(jacobian(x, residual), residual);
    if (!direction) return std::nullopt;
    const double full = std::min(1.0, options.longest_step / largest(*direction));
    for (int halvings = 0;; ++halvings) {
      if (halvings == 30) return std::nullopt;
      const double length = std::ldexp(full, -halvings);
      Point trial = x;
      for (int i = 0; i < direction->rows(); ++i) trial[i] -= length * (*direction)(i, 0);
      Matrix found = as_column(f(trial), x.size());
      if (squared_length(found) < (1.0 - 1e-4 * length) * squared_length(residual)) {
        x = std::move(trial);
        residual = std::move(found);
        break;
      }
    }
  }
  return x;
}

}  // namespace

std::optional<Point> newton(const std::function<std::vector<Number>(const std::vector<Number>&)>& f, Point guess,
                            const NewtonOptions& options) {
  const int size = static_cast<int>(guess.size());
  const auto values = [&](const Point& x) {
    Point result;
    for (const Number& residual : f({x.begin(), x.end()})) result.push_back(residual.value());
    return result;
  };
  const auto jacobian = [&](const Point& x, const Matrix&) {
    std::vector<Number> unknowns;
    for (int j = 0; j < size; ++j) unknowns.push_back(Number::unknown(j, x[j]));
    const std::vector<Number> residuals = f(unknowns);
    Matrix result(size, size);
    for (int i = 0; i < size; ++i) {
      // Dates add up, so `f` may use next and last to find a steady state.
      for (const Partial& partial : residuals[i].partials()) result(i, partial.unknown) += partial.value;
    }
    return result;
  };
  return damped_newton(values, jacobian, std::move(guess), options);
}

std::optional<Point> newton_by_differences(const std::function<Point(const Point&)>& f, Point guess,
                                           const NewtonOptions& options) {
  const int size = static_cast<int>(guess.size());
  const auto jacobian = [&](const Point& x, const Matrix& residual) {
    Matrix result(size, size);
    for (int j = 0; j < size; ++j) {
      for (const double sign : {1.0, -1.0}) {
        Point moved = x;
        moved[j] += sign * 1e-6 * std::max(1.0, std::abs(x[j]));
        const Matrix slope = 1.0 / (moved[j] - x[j]) * (as_column(f(moved), x.size()) - residual);
        set_block(result, 0, j, slope);
        if (std::isfinite(largest(slope))) break;
      }
    }
    return result;
  };
  return damped_newton(f, jacobian, std::move(guess), options);
}

}  // namespace dyntrade::cycles
