#include "cycles/comovement/cost_process.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <map>
#include <numeric>
#include <span>

#include "base/scalar_root.hpp"
#include "cycles/engine/linear_algebra.hpp"

namespace dyntrade::cycles::comovement {
namespace {

constexpr double highest_persistence = 0.9999;

double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Each row less its Hodrick-Prescott trend.
Matrix filtered(const Matrix& rows, double smoothing) {
  const int years = rows.columns();
  Matrix curvature(years - 2, years);
  for (int t = 0; t < years - 2; ++t) std::ranges::copy(std::array{1.0, -2.0, 1.0}, &curvature(t, t));
  const Matrix penalised = identity(years) + smoothing * (transposed(curvature) * curvature);
  return rows - rows * solve_linear(penalised, identity(years)).value();
}

/// Around a mean of 0, with a sum of squares of 1.
void standardise(std::span<double> values) {
  const double centre = std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
  for (double& value : values) value -= centre;
  const double length = std::sqrt(dot(values, values));
  for (double& value : values) value /= length;
}

struct PairTotal {
  double correlation = 0.0, pairs = 0.0;

  double mean() const { return pairs > 0.0 ? correlation / pairs : NAN; }
};

/// Over the pairs of standardised rows within each group. The square of a group's sum holds them all, so the matrix of
/// correlations is never formed.
PairTotal within_groups(const Matrix& rows, const std::function<int(int)>& group_of) {
  std::map<int, std::pair<double, std::vector<double>>> groups;
  for (int row = 0; row < rows.rows(); ++row) {
    auto& [size, total] = groups[group_of(row)];
    ++size;
    total.resize(rows.columns());
    std::ranges::transform(total, rows.row(row), total.begin(), std::plus());
  }
  PairTotal result;
  for (const auto& entry : groups) {
    const auto& [size, total] = entry.second;
    result.correlation += dot(total, total) - size;
    result.pairs += size * (size - 1);
  }
  return result;
}

/// The variance of the change over `years` in the annual mean of a quarterly AR(1) whose innovations have variance 1.
double variance_of_change(double persistence, int years) {
  double total = 0.0;
  for (int a = 0; a < 4; ++a) {
    for (int b = 0; b < 4; ++b)
      total += std::pow(persistence, std::abs(a - b)) - std::pow(persistence, 4 * years + a - b);
  }
  return 2 * total / (16 * (1 - persistence * persistence));
}

/// Changes are free of each route's own level, whose estimate would bias persistence toward zero in a short panel.
void fit_autoregression(CostProcess& process, const Matrix& levels) {
  const auto observed = [&](int years) {
    const int count = levels.columns() - years;
    const Matrix change = block(levels, 0, years, levels.rows(), count) - block(levels, 0, 0, levels.rows(), count);
    return dot(change.values(), change.values()) / static_cast<double>(change.values().size());
  };
  const double ratio = observed(2) / observed(1);
  const std::optional<double> root =
      find_root([&](double rho) { return variance_of_change(rho, 2) / variance_of_change(rho, 1) - ratio; }, 0,
                highest_persistence);
  process.at_bound = !root;
  process.quarterly.persistence = root.value_or(ratio <= 1 ? 0 : highest_persistence);
  process.quarterly.sd = std::sqrt(observed(1) / variance_of_change(process.quarterly.persistence, 1));
}

}  // namespace

CostProcess estimate_cost_process(const std::vector<CostSeries>& series, double smoothing) {
  CostProcess process;
  if (series.empty()) return process;
  const int count = static_cast<int>(series.size()), years = static_cast<int>(series[0].values.size());
  Matrix levels(count, years);
  for (int k = 0; k < count; ++k) std::ranges::copy(series[k].values, levels.row(k).begin());
  fit_autoregression(process, levels);

  const Matrix cycles = filtered(levels, smoothing);
  const Matrix earlier = block(cycles, 0, 0, count, years - 1), later = block(cycles, 0, 1, count, years - 1);
  process.filtered_sd = process.filtered_autocorrelation = 0.0;
  for (int k = 0; k < count; ++k) {
    const double squares = dot(cycles.row(k), cycles.row(k));
    process.filtered_sd += std::sqrt(squares / years) / count;
    process.filtered_autocorrelation += dot(earlier.row(k), later.row(k)) / squares / count;
  }

  Matrix innovations = later - process.filtered_autocorrelation * earlier;
  for (int k = 0; k < count; ++k) standardise(innovations.row(k));
  const PairTotal all = within_groups(innovations, [](int) { return 0; });
  const PairTotal sector = within_groups(innovations, [&](int k) { return series[k].sector; });
  const PairTotal route = within_groups(innovations, [&](int k) { return series[k].route; });
  process.quarterly.same_sector = sector.mean();
  process.quarterly.same_place = route.mean();
  process.quarterly.neither =
      PairTotal{all.correlation - sector.correlation - route.correlation, all.pairs - sector.pairs - route.pairs}
          .mean();
  return process;
}

}  // namespace dyntrade::cycles::comovement
