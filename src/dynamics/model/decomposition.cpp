#include "dynamics/model/decomposition.hpp"

#include <algorithm>
#include <cmath>

namespace dyntrade {
namespace {

/// In consumption goods per head. A steady state has one row, which stands for every year.
std::array<double, source::count> real_sources(const Paths& paths, int row, int i) {
  row = std::min(row, paths.years() - 1);
  const double transfer = paths.transfer(row, i);
  std::array<double, source::count> sources{paths.gdp(row, i), paths.tariff_revenue(row, i), transfer,
                                            -paths.net_exports(row, i) - transfer,
                                            -paths.price_investment(row, i) * paths.investment(row, i)};
  for (double& value : sources) value /= paths.price_consumption(row, i) * paths.population(row, i);
  return sources;
}

/// (u(to) − u(from))/(to − from), where u′(c) = c^(−1/σ).
double mean_marginal_utility(double from, double to, double sigma) {
  const double change = std::log(to / from);
  const double power = 1 - 1 / sigma;
  const double gained = power == 0 ? change : std::expm1(power * change) / power;
  return std::pow(from, -1 / sigma) * (change == 0 ? 1 : gained / std::expm1(change));
}

}  // namespace

Table decompose_gains(const Parameters& parameters, const Paths& initial, const Outcome& outcome,
                      const std::optional<Outcome>& no_shock) {
  const Paths& path = outcome.path;
  const Paths& without = no_shock ? no_shock->path : initial;
  const std::vector<double> lived = equivalent_consumption(parameters, path, path);
  const std::vector<double> forgone =
      no_shock ? equivalent_consumption(parameters, without, path) : std::vector<double>{};
  Table parts(path.countries(), source::count);
  for (int i = 0; i < path.countries(); ++i) {
    const auto per_head = [i](const Paths& paths, int row) {
      row = std::min(row, paths.years() - 1);
      return paths.consumption(row, i) / paths.population(row, i);
    };
    const double unit = no_shock ? forgone[i] : per_head(initial, 0);
    double discount = 1;
    double weights = 0;
    for (int t = 0; t < path.years(); ++t, discount *= parameters.beta) {
      const double weight =
          path.population(t, i) * (t + 1 < path.years() ? discount : discount / (1 - parameters.beta));
      const double worth =
          weight * mean_marginal_utility(per_head(without, t) / unit, per_head(path, t) / unit, parameters.sigma);
      const auto before = real_sources(without, t, i), after = real_sources(path, t, i);
      for (int k = 0; k < source::count; ++k) parts(i, k) += worth * (after[k] - before[k]) / unit;
      weights += weight;
    }
    for (double& part : parts.row(i))
      part *= 100 / (weights * mean_marginal_utility(1, lived[i] / unit, parameters.sigma));
  }
  return parts;
}

}  // namespace dyntrade
