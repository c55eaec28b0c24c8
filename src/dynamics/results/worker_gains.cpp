#include "dynamics/results/worker_gains.hpp"

#include <cmath>

#include "dynamics/model/indicators.hpp"

namespace dyntrade {
namespace {

/// [country, sector]. The last row stands for all later years too, so this also values a steady state.
Table expected_earnings(const Paths& paths, const Parameters& parameters) {
  const Table own_wage = by_sector(paths, "real_wage", parameters), average_wage = by_country(paths, "real_wage");
  const double stays = 1 - parameters.labour_turnover;
  Table earnings(paths.countries(), paths.sector_count());
  for (const int row : paths.held_years()) {
    // The discounted years that this row stands for, and those of them that the worker spends in the first sector.
    const double years = years_counted(parameters, paths, row);
    const double years_in_sector =
        stays * std::pow(parameters.beta * stays, row) / (row + 1 < paths.years() ? 1 : 1 - parameters.beta * stays);
    for (int i = 0; i < earnings.rows(); ++i) {
      for (int s = 0; s < earnings.columns(); ++s) {
        earnings(i, s) += years_in_sector * own_wage(row, i * earnings.columns() + s) +
                          (years - years_in_sector) * average_wage(row, i);
      }
    }
  }
  paths.holders.sum(earnings.values());
  return earnings;
}

}  // namespace

Table worker_gains(const Solution& solution) {
  const Parameters& parameters = solution.experiment.parameters;
  if (!parameters.frictions.labour) return {};
  Table gains = expected_earnings(solution.outcome.path, parameters);
  const Table without =
      expected_earnings(solution.no_shock ? solution.no_shock->path : solution.initial_steady_state, parameters);
  std::ranges::transform(gains.values(), without.values(), gains.values().begin(),
                         [](double after, double before) { return 100 * (after / before - 1); });
  return gains;
}

}  // namespace dyntrade
