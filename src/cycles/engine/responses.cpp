#include "cycles/engine/responses.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <random>
#include <stdexcept>
#include <utility>

#include "base/error.hpp"

namespace dyntrade::cycles {
namespace {

/// `innovation` gives one period's innovations as a column.
Matrix follow(const FirstOrder& solution, const std::vector<Number>& series, int burn_in, int periods,
              const std::function<Matrix()>& innovation) {
  const StateSpace& space = solution.state_space();
  Matrix state(space.size(), 1), history(periods, space.size());
  for (int period = -burn_in; period < periods; ++period) {
    state = space.advance(state);
    const Matrix news = innovation();
    for (int k = 0; k < space.shocks(); ++k) state(space.lagged() + k, 0) += news(k, 0);
    if (period >= 0) std::ranges::copy(state.values(), history.row(period).begin());
  }
  return times_transposed(history, solution.loadings(series));
}

// Box and Muller's transform, since std::normal_distribution differs between standard libraries.
double standard_normal(std::mt19937_64& generator) {
  const auto uniform = [&] { return (static_cast<double>(generator() >> 12) + 0.5) * 0x1p-52; };
  const double radius = std::sqrt(-2.0 * std::log(uniform()));
  return radius * std::cos(2.0 * std::numbers::pi * uniform());
}

}  // namespace

Matrix impulse_response(const FirstOrder& solution, const std::vector<Number>& series,
                        std::span<const double> innovation, int periods) {
  const int shocks = solution.state_space().shocks();
  if (std::cmp_not_equal(innovation.size(), shocks)) throw std::logic_error("one innovation per shock is needed");
  Matrix news(shocks, 1);
  std::ranges::copy(innovation, news.values().begin());
  return follow(solution, series, 0, periods, [&] { return std::exchange(news, Matrix(shocks, 1)); });
}

Matrix simulate(const FirstOrder& solution, const std::vector<Number>& series, int periods, std::uint64_t seed,
                int burn_in) {
  const auto root = symmetric_root(solution.state_space().covariance);
  if (!root) throw InputError("the shocks' correlations cannot all hold at once; bring them closer to zero");
  std::mt19937_64 generator(seed);
  Matrix draws(root->rows(), 1);
  return follow(solution, series, burn_in, periods, [&] {
    for (double& draw : draws.values()) draw = standard_normal(generator);
    return *root * draws;
  });
}

}  // namespace dyntrade::cycles
