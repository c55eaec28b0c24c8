#include "cycles/engine/moments.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <functional>
#include <numbers>
#include <utility>

#include "base/error.hpp"

namespace dyntrade::cycles {
namespace {

using std::numbers::pi;

/// The sum over h >= 0 of weight(h) A^h, the first term halved, on the shocks' columns; A advances the state.
Matrix half_series(const StateSpace& space, int last_lag, const std::function<double(int)>& weight) {
  const int lagged = space.lagged(), shocks = space.shocks();
  const Matrix own = block(space.transition, 0, 0, lagged, lagged);
  Matrix upper(lagged, shocks);
  std::vector<double> diagonal(shocks);
  for (int lag = last_lag; lag >= 0; --lag) {
    upper = own * upper;
    for (int i = 0; i < lagged; ++i) {
      for (int k = 0; k < shocks; ++k) upper(i, k) += space.transition(i, lagged + k) * diagonal[k];
    }
    const double term = lag == 0 ? weight(0) / 2.0 : weight(lag);
    for (int k = 0; k < shocks; ++k) diagonal[k] = diagonal[k] * space.persistence[k] + term;
  }
  Matrix result(space.size(), shocks);
  set_block(result, 0, 0, upper);
  for (int k = 0; k < shocks; ++k) result(lagged + k, k) = diagonal[k];
  return result;
}

struct Horizon {
  /// How often it must double before every stable root has died out.
  int doublings = 0;
  bool has_unit_root = false;
};

Horizon horizon_of(const StateSpace& space, const Filter& filter) {
  Roots roots = space.roots;
  for (int k = 0; k < space.shocks(); ++k) {
    if (space.covariance(k, k) > 0.0) roots.emplace_back(space.persistence[k]);
  }
  Horizon horizon;
  double slowest = 0.5;
  for (const auto root : roots) {
    if (std::abs(root) < 1.0 - space.unit_root_tolerance) {
      slowest = std::max(slowest, std::abs(root));
    } else if (filter.removes_trend() && std::abs(root - 1.0) < 2.0 * space.unit_root_tolerance) {
      horizon.has_unit_root = true;
    } else {
      throw NoSolution("the solution has a unit root, so its variances are infinite without a filter that removes it");
    }
  }
  horizon.doublings = static_cast<int>(std::ceil(std::log2(space.size() - 50.0 / std::log(slowest))));
  return horizon;
}

/// A m A'.
Matrix advance_both_sides(const StateSpace& space, const Matrix& m) {
  return transposed(space.advance(transposed(space.advance(m))));
}

/// Turns A into A A.
void square(StateSpace& power) {
  Matrix squared = block(power.transition, 0, 0, power.lagged(), power.lagged()) * power.transition;
  for (int i = 0; i < power.lagged(); ++i) {
    for (int k = 0; k < power.shocks(); ++k) {
      squared(i, power.lagged() + k) += power.transition(i, power.lagged() + k) * power.persistence[k];
    }
  }
  power.transition = std::move(squared);
  for (double& rate : power.persistence) rate *= rate;
}

/// The covariance of the innovations' permanent effects on the state, given a power of A that only unit roots survive.
Matrix permanent_covariance(StateSpace power) {
  Matrix innovations(power.size(), power.size());
  set_block(innovations, power.lagged(), power.lagged(), power.covariance);
  Matrix permanent = advance_both_sides(power, innovations);
  square(power);
  const double drift = largest(advance_both_sides(power, innovations) - permanent);
  if (!(drift <= 1e-4 * largest(permanent) + 1e-14 * largest(innovations))) {
    throw NoSolution(
        "the solution has one unit root driving another, or one too nearly so, and no moments are computed");
  }
  return permanent;
}

/// Where the states' effects on a series cancel, as under perfectly correlated shocks, only rounding error is left.
void zero_cancelled_series(Matrix& covariances, const Matrix& loadings, const Matrix& states) {
  for (int i = 0; i < loadings.rows(); ++i) {
    double gross = 0.0;
    for (int j = 0; j < states.rows(); ++j) gross += std::abs(loadings(i, j)) * std::sqrt(std::abs(states(j, j)));
    if (covariances(i, i) > 1e-13 * gross * gross) continue;
    for (int k = 0; k < loadings.rows(); ++k) covariances(i, k) = covariances(k, i) = 0.0;
  }
}

double random_walk_autocovariance(const Filter& filter, int lag) {
  double total = 0.0;
  for (int h = -filter.reach(); h <= filter.reach(); ++h) total -= filter.overlap(h) * std::abs(h + lag) / 2.0;
  return total;
}

}  // namespace

Filter::Filter(std::vector<double> overlap, bool removes_trend)
    : overlap_(std::move(overlap)), removes_trend_(removes_trend) {
  if (!removes_trend_) return;
  // A unit root cancels only if the overlaps add up to zero exactly.
  overlap_[0] = 0.0;
  for (int lag = reach(); lag > 0; --lag) overlap_[0] -= 2.0 * overlap_[lag];
}

double Filter::overlap(int lag) const { return std::abs(lag) <= reach() ? overlap_[std::abs(lag)] : 0.0; }

Filter Filter::hodrick_prescott(double smoothing) {
  // The overlaps fall geometrically, at the modulus of the stable root of 1 + smoothing (2 - z - 1/z)^2.
  const std::complex<double> middle(1.0, 0.5 / std::sqrt(smoothing));
  const double decay = std::abs(std::log(std::abs(middle + std::sqrt(middle * middle - 1.0))));
  const int reach = 4 + static_cast<int>(36.0 / decay), points = 2 * reach;
  std::vector<double> overlap(reach + 1);
  for (int point = 0; point < points; ++point) {
    const double frequency = pi * (point + 0.5) / points;
    const double penalty = 16.0 * smoothing * std::pow(std::sin(frequency / 2.0), 4);
    const double weight = std::pow(penalty / (1.0 + penalty), 2) / points;
    const std::complex<double> turn = std::polar(1.0, frequency);
    std::complex<double> wave = weight;
    for (double& value : overlap) {
      value += wave.real();
      wave *= turn;
    }
  }
  return {std::move(overlap), true};
}

std::vector<double> baxter_king_weights(double shortest, double longest, int lags) {
  const double low = 2.0 * pi / longest, high = 2.0 * pi / shortest;
  std::vector<double> weights{(high - low) / pi};
  double total = weights[0];
  for (int lag = 1; lag <= lags; ++lag) {
    weights.push_back((std::sin(lag * high) - std::sin(lag * low)) / (pi * lag));
    total += 2.0 * weights.back();
  }
  for (double& weight : weights) weight -= total / (2 * lags + 1);
  return weights;
}

Filter Filter::baxter_king(double shortest, double longest, int lags) {
  const std::vector<double> weights = baxter_king_weights(shortest, longest, lags);
  std::vector<double> overlap(2 * lags + 1);
  for (int lag = 0; lag <= 2 * lags; ++lag) {
    for (int j = -lags; j + lag <= lags; ++j) overlap[lag] += weights[std::abs(j)] * weights[std::abs(j + lag)];
  }
  return {std::move(overlap), true};
}

namespace {

// The filtered covariance is P V + V Q', where V is the state's and P and Q are polynomials in A. They commute with A,
// so they can act on the innovations before the sum that gives V. The terms of a unit root then vanish instead of
// adding up without bound, and its share, that of a filtered random walk, is added at the end.
Matrix state_covariance(const StateSpace& space, const Filter& filter, int lag) {
  const Horizon horizon = horizon_of(space, filter);
  const int last_lag = filter.reach() + std::abs(lag);
  const auto side = [&](int shift) {
    Matrix result(space.size(), space.size());
    const Matrix weights = half_series(space, last_lag, [&](int h) { return filter.overlap(h - shift); });
    set_block(result, 0, space.lagged(), weights * space.covariance);
    return result;
  };
  const Matrix leading = side(lag);
  Matrix states = leading + transposed(lag == 0 ? leading : side(-lag));
  StateSpace power = space;
  for (int step = 0; step < horizon.doublings; ++step) {
    states = advance_both_sides(power, states) + states;
    square(power);
  }
  if (horizon.has_unit_root) states = random_walk_autocovariance(filter, lag) * permanent_covariance(power) + states;
  if (!std::isfinite(largest(states))) throw NoSolution("the solution's variances overflow");
  return states;
}

}  // namespace

Matrix covariance(const FirstOrder& solution, const std::vector<Number>& series, const Filter& filter, int lag) {
  const Matrix states = state_covariance(solution.state_space(), filter, lag);
  const Matrix loadings = solution.loadings(series);
  Matrix result = times_transposed(loadings * states, loadings);
  if (lag == 0) zero_cancelled_series(result, loadings, states);
  return result;
}

std::vector<Matrix> autocovariances(const FirstOrder& solution, const std::vector<Number>& series, const Filter& filter,
                                    int last_lag) {
  const StateSpace& space = solution.state_space();
  const Matrix loadings = solution.loadings(series);
  std::vector<Matrix> unfiltered;
  Matrix state_with_series = times_transposed(state_covariance(space, Filter::none(), 0), loadings);
  for (int lag = 0; lag <= last_lag + filter.reach(); ++lag) {
    unfiltered.push_back(loadings * state_with_series);
    state_with_series = space.advance(state_with_series);
  }
  std::vector<Matrix> filtered;
  for (int lag = 0; lag <= last_lag; ++lag) {
    Matrix total(loadings.rows(), loadings.rows());
    for (int h = lag - filter.reach(); h <= lag + filter.reach(); ++h) {
      total = std::move(total) + filter.overlap(h - lag) * (h >= 0 ? unfiltered[h] : transposed(unfiltered[-h]));
    }
    filtered.push_back(std::move(total));
  }
  return filtered;
}

Moments::Moments(const FirstOrder& solution, const std::vector<Number>& series, const Filter& filter)
    : Moments(covariance(solution, series, filter)) {}

Moments::Moments(Matrix covariances) : covariances_(std::move(covariances)), noise_(1e-15 * largest(covariances_)) {}

double Moments::sd(int series) const {
  const double variance = covariances_(series, series);
  return variance <= noise_ ? 0.0 : std::sqrt(variance);
}

double Moments::correlation(int first, int second) const {
  const double scale = sd(first) * sd(second);
  return scale > 0.0 ? std::clamp(covariances_(first, second) / scale, -1.0, 1.0) : std::nan("");
}

}  // namespace dyntrade::cycles
