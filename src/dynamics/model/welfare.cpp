#include "dynamics/model/welfare.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "parallel/row_kernels.hpp"

namespace dyntrade {
namespace {

double per_head(const Paths& paths, int row, int country) {
  return paths.consumption(row, country) / paths.population(row, country);
}

double real_income_per_head(const Paths& year, int country) {
  return (year.gdp(0, country) + year.revenue(0, country) + year.transfer(0, country)) /
         year.price_consumption(0, country) / year.population(0, country);
}

/// A gain below this is rounding in the steady states, and would print as -0.00 or make a ratio of noise.
double per_cent_gain(double ratio) { return std::abs(ratio - 1) < 1e-11 ? 0 : 100 * (ratio - 1); }

double half_life(std::span<const double> capital, double steady_capital) {
  const double distance = steady_capital - capital[0];
  if (std::abs(distance) > 1e-8 * capital[0]) {
    double covered = 0;
    for (int t = 1; t < std::ssize(capital); ++t) {
      const double next = (capital[t] - capital[0]) / distance;
      if (next >= 0.5) return t - 1 + (0.5 - covered) / (next - covered);
      covered = next;
    }
  }
  return std::numeric_limits<double>::quiet_NaN();
}

}  // namespace

double years_counted(const Parameters& parameters, const Paths& path, int row) {
  return std::pow(parameters.beta, row) / (row + 1 < path.years() ? 1 : 1 - parameters.beta);
}

std::vector<double> equivalent_consumption(const Parameters& parameters, const Paths& path, const Paths& weighted_by) {
  const int countries = path.countries();
  const double power = 1 - 1 / parameters.sigma;
  // Measuring from the year of largest c^power keeps every term at most 1, whatever σ.
  const double sign = power > 0 ? 1 : -1;
  std::vector<double> unit(countries, -std::numeric_limits<double>::infinity());
  for (const int t : path.held_years()) {
    for (int i = 0; i < countries; ++i) unit[i] = std::max(unit[i], sign * per_head(path, t, i));
  }
  path.holders.max(unit);
  for (double& consumption : unit) consumption *= sign;
  // Near log utility c^power - 1 carries the digits; far from it, c^power does.
  const bool near_log = std::abs(power) < 0.01;
  std::vector<double> utility(countries, 0.0);
  std::vector<double> weights(countries, 0.0);
  std::vector<double> terms(countries);
  for (const int t : path.held_years()) {
    for (int i = 0; i < countries; ++i) terms[i] = per_head(path, t, i) / unit[i];
    row_kernels().log_of(1, terms.data(), terms.data(), countries);
    if (!near_log) row_kernels().exp_of(power, terms.data(), terms.data(), countries);
    const double duration = years_counted(parameters, path, t);
    for (int i = 0; i < countries; ++i) {
      const double weight = duration * weighted_by.population(t, i);
      weights[i] += weight;
      utility[i] += weight * (near_log && power != 0 ? std::expm1(power * terms[i]) : terms[i]);
    }
  }
  path.holders.sum(utility);
  path.holders.sum(weights);
  for (int i = 0; i < countries; ++i) {
    const double mean = utility[i] / weights[i];
    unit[i] *= std::exp(power == 0 ? mean : (near_log ? std::log1p(mean) : std::log(mean)) / power);
  }
  return unit;
}

Welfare measure_welfare(const Parameters& parameters, const Paths& initial, const Outcome& outcome,
                        const std::optional<Outcome>& no_shock) {
  const std::vector<double> lived = equivalent_consumption(parameters, outcome.path, outcome.path);
  std::vector<double> forgone;
  if (no_shock) forgone = equivalent_consumption(parameters, no_shock->path, outcome.path);
  const Paths& steady_without = no_shock ? no_shock->steady_state : initial;
  const Paths& fixed_capital_without = no_shock ? no_shock->fixed_capital : initial;

  Welfare welfare;
  for (int i = 0; i < initial.countries(); ++i) {
    welfare.dynamic_gain.push_back(per_cent_gain(lived[i] / (no_shock ? forgone[i] : per_head(initial, 0, i))));
    welfare.steady_state_gain.push_back(
        per_cent_gain(per_head(outcome.steady_state, 0, i) / per_head(steady_without, 0, i)));
    welfare.static_gain.push_back(
        per_cent_gain(real_income_per_head(outcome.fixed_capital, i) / real_income_per_head(fixed_capital_without, i)));
  }
  welfare.half_life = outcome.path.from_capital(
      [&](std::span<const double> capital, int i) { return half_life(capital, outcome.steady_state.capital(0, i)); });
  return welfare;
}

}  // namespace dyntrade
