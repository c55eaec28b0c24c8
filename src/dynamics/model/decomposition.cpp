#include "dynamics/model/decomposition.hpp"

#include <algorithm>
#include <cmath>

namespace dyntrade {
namespace {

/// In consumption goods per head. A steady state has one row, which stands for every year.
std::array<double, source::count> real_sources(const Paths& paths, int row, int i) {
  row = std::min(row, paths.years() - 1);
  // No source is a residual, so the parts add up to the gain only if the budget has no other term.
  const double interest = paths.assets(row, i) == 0 ? 0 : paths.interest_rate(row, i) * paths.assets(row, i);
  std::array<double, source::count> sources{paths.gdp(row, i),
                                            paths.tariff_revenue(row, i),
                                            paths.transfer(row, i),
                                            interest - paths.current_account(row, i),
                                            -paths.price_investment(row, i) * paths.investment(row, i),
                                            paths.export_tax_revenue(row, i)};
  const double per_head = 1 / (paths.price_consumption(row, i) * paths.population(row, i));
  for (double& value : sources) value *= per_head;
  return sources;
}

/// (u(to) − u(from))/(to − from), where u′(c) = c^(−1/σ).
double mean_marginal_utility(double from, double to, double sigma) {
  const double growth = (to - from) / from, change = std::log1p(growth);
  const double power = 1 - 1 / sigma;
  const double gained = power == 0 ? change : std::expm1(power * change) / power;
  return (from == 1 ? 1 : std::pow(from, -1 / sigma)) * (growth == 0 ? 1 : gained / growth);
}

}  // namespace

Table decompose_gains(const Parameters& parameters, const Paths& initial, const Outcome& outcome,
                      const std::optional<Outcome>& no_shock) {
  const Paths& path = outcome.path;
  const Paths& without = no_shock ? no_shock->path : initial;
  const std::vector<double> lived = equivalent_consumption(parameters, path, path);
  const std::vector<double> forgone =
      no_shock ? equivalent_consumption(parameters, without, path) : std::vector<double>{};
  const auto per_head = [](const Paths& paths, int row, int i) {
    row = std::min(row, paths.years() - 1);
    return paths.consumption(row, i) / paths.population(row, i);
  };
  const auto unit = [&](int i) { return no_shock ? forgone[i] : per_head(initial, 0, i); };
  Table parts(path.countries(), source::count);
  std::vector<double> weights(path.countries());
  for (const int t : path.held_years()) {
    const double duration = years_counted(parameters, path, t);
    for (int i = 0; i < path.countries(); ++i) {
      const double weight = path.population(t, i) * duration;
      const double worth =
          weight / unit(i) *
          mean_marginal_utility(per_head(without, t, i) / unit(i), per_head(path, t, i) / unit(i), parameters.sigma);
      const auto before = real_sources(without, t, i), after = real_sources(path, t, i);
      for (int k = 0; k < source::count; ++k) parts(i, k) += worth * (after[k] - before[k]);
      weights[i] += weight;
    }
  }
  path.holders.sum(parts.values());
  path.holders.sum(weights);
  for (int i = 0; i < path.countries(); ++i) {
    const double scale = 100 / (weights[i] * mean_marginal_utility(1, lived[i] / unit(i), parameters.sigma));
    for (double& part : parts.row(i)) part *= scale;
  }
  return parts;
}

}  // namespace dyntrade
