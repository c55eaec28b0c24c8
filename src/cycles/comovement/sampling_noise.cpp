#include "cycles/comovement/sampling_noise.hpp"

#include <algorithm>
#include <cmath>

#include "base/format.hpp"
#include "cycles/comovement/regression.hpp"

namespace dyntrade::cycles::comovement {
namespace {

/// Past the filter's own reach, filtered autocovariances are tiny, and they enter squared.
constexpr int further_lags = 150;

/// Of a weighted sum of the pairs' sample correlations. To first order that sum is tr(A S), where S is the sample
/// covariance matrix, and for Gaussian series its variance is (2/T) Σ_h (1 − |h|/T) tr(A Γ_h A Γ_h').
double noise_of(const std::vector<double>& weights, const std::vector<Matrix>& by_lag, int quarters) {
  const Moments moments(by_lag[0]);
  const int countries = by_lag[0].rows();
  Matrix A(countries, countries);
  for (int a = 0, pair = 0; a < countries; ++a) {
    for (int b = a + 1; b < countries; ++b, ++pair) {
      A(a, b) = A(b, a) = weights[pair] / (2 * moments.sd(a) * moments.sd(b));
      for (const int i : {a, b}) A(i, i) -= weights[pair] * moments.correlation(a, b) / (2 * by_lag[0](i, i));
    }
  }
  double total = 0.0;
  for (int lag = 0; lag < std::ssize(by_lag); ++lag) {
    const Matrix left = A * by_lag[lag], right = by_lag[lag] * A;
    double trace = 0.0;
    for (std::size_t k = 0; k < left.values().size(); ++k) trace += left.values()[k] * right.values()[k];
    total += (lag == 0 ? 1 : 2) * (1 - 1.0 * lag / quarters) * trace;
  }
  return std::sqrt(2 * std::max(total, 0.0) / quarters);
}

}  // namespace

void add_sampling_noise(Report& report, const Equilibrium& equilibrium, const FirstOrder& solution,
                        const Filter& filter, int quarters) {
  std::vector<double> log_intensity = report.table("pairs").numbers("intensity_pct");
  for (double& value : log_intensity) value = std::log(value);
  double of_mean = NAN, of_slope = NAN;
  if (solution.verdict() == Verdict::unique) {
    std::vector<Number> outputs;
    for (const int i : equilibrium.economy().reported) outputs.push_back(log(equilibrium.accounts(i).output));
    const std::vector<Matrix> by_lag =
        autocovariances(solution, outputs, filter, std::min(quarters - 1, filter.reach() + further_lags));
    const std::size_t pairs = log_intensity.size();
    of_mean = noise_of(std::vector(pairs, 1.0 / static_cast<double>(pairs)), by_lag, quarters);
    if (!std::isnan(report.statistic("slope_x100")))
      of_slope = noise_of(slope_weights(log_intensity), by_lag, quarters);
  }
  const std::string sample = fmt::format(" across simulations of {} quarters", quarters);
  report.statistics.push_back({"xc_output_noise", of_mean, "Standard deviation of xc_output" + sample});
  report.statistics.push_back({"slope_noise_x100", 100.0 * of_slope, "Standard deviation of slope_x100" + sample});
}

}  // namespace dyntrade::cycles::comovement
