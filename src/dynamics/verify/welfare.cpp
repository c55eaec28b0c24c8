#include "dynamics/verify/conditions.hpp"

namespace dyntrade::verify {
namespace {

/// A steady state has one row, and lasts.
double per_head(const Paths& paths, int row, int i) {
  row = std::min(row, paths.years() - 1);
  return paths.consumption(row, i) / paths.population(row, i);
}

double real_income_per_head(const Paths& state, int i) {
  return (state.gdp(0, i) + state.revenue(0, i) + state.transfer(0, i)) /
         (state.price_consumption(0, i) * state.population(0, i));
}

/// The constant consumption per head that is worth as much as `paths`, to the people who live in `lived`.
double equivalent_consumption(const Parameters& p, const Paths& paths, const Paths& lived, int i) {
  const double curvature = 1 - 1 / p.sigma;
  const double unit = per_head(paths, 0, i);
  // From the last year, which goes on for ever, back to the first.
  double utility = 0;
  double people = 0;
  for (int row = lived.years() - 1; row >= 0; --row) {
    const double weight = lived.population(row, i) / (row == lived.years() - 1 ? 1 - p.beta : 1);
    const double log_level = std::log(per_head(paths, row, i) / unit);
    utility = weight * (curvature == 0 ? log_level : std::expm1(curvature * log_level) / curvature) + p.beta * utility;
    people = weight + p.beta * people;
  }
  const double mean = utility / people;
  return unit * std::exp(curvature == 0 ? mean : std::log1p(curvature * mean) / curvature);
}

/// The sum of all the ways in which a country still differs from the steady state in the last year, as shares, for the
/// country that differs most.
double unsettled_share(const Outcome& outcome) {
  const Paths &path = outcome.path, &steady = outcome.steady_state;
  const int last = path.years() - 1, sectors = path.sector_count();
  double largest = 0;
  for (int i = 0; i < path.countries(); ++i) {
    double gaps = std::abs(path.consumption(last, i) / steady.consumption(0, i) - 1) +
                  std::abs(path.capital(last, i) / steady.capital(0, i) - 1);
    for (const auto field : {&SectorPaths::value_added, &SectorPaths::exports, &SectorPaths::imports}) {
      for (int k = i * sectors; k < (i + 1) * sectors; ++k)
        gaps += std::abs((path.sectors.*field)(last, k) / path.gdp(last, i) -
                         (steady.sectors.*field)(0, k) / steady.gdp(0, i));
    }
    largest = std::max(largest, gaps);
  }
  return largest;
}

/// How far the stored half-life is from the first time at which capital is halfway, relative to that time.
/// `unsettled` is given for a run with frictions.
double half_life_error(const Outcome& outcome, int i, double stored, std::optional<double> unsettled) {
  const Paths& path = outcome.path;
  const double first = path.capital(0, i);
  const double way = outcome.steady_state.capital(0, i) - first;
  // Where the way is this short, whether there is one at all is a matter of the solver's tolerance.
  constexpr double no_way = 1e-5;
  if (std::isnan(stored) && std::abs(way) < no_way * first) return 0;
  const auto covered_by = [&](int row) {
    return ((row < path.years() ? path.capital(row, i) : path.final_capital[i]) - first) / way;
  };
  for (int row = 1; row <= path.years(); ++row) {
    const double before = covered_by(row - 1), covered = covered_by(row);
    if (covered < 0.5) continue;
    // It may be left out where capital at the horizon still has a twentieth of this year's step to go. Under frictions,
    // what is unsettled in any country counts too, and capital must stay within half the way of its steady state.
    const double left =
        std::abs(covered_by(path.years() - 1) - 1) + 0.1 * unsettled.value_or(0) * std::abs(1 + first / way);
    bool may_lack = left >= 0.05 * (covered - before);
    for (int later = row; unsettled && later <= path.years(); ++later)
      may_lack = may_lack || std::abs(covered_by(later) - 1) > 0.5;
    if (std::isnan(stored) && may_lack) return 0;
    return (stored - (row - (covered - 0.5) / (covered - before))) / row;
  }
  return std::isnan(stored) ? 0 : INFINITY;
}

}  // namespace

void check_welfare(const Solution& solution, ErrorLog& errors) {
  const Parameters& p = solution.experiment.parameters;
  const Outcome& outcome = solution.outcome;
  const Paths& initial = solution.initial_steady_state;
  const Outcome against = solution.no_shock.value_or(Outcome{initial, initial, initial});
  const Welfare& stored = solution.welfare;
  std::optional<double> unsettled;
  if (p.frictions.any()) unsettled = unsettled_share(outcome);
  for (int i = 0; i < solution.economy.countries(); ++i) {
    const auto record = [&](std::string_view condition, double per_cent, double ratio) {
      // A loss of nearly 100% is stored with no more digits than a small one.
      errors.record(condition, {}, i, (1 + per_cent / 100 - ratio) / std::max(1.0, ratio));
    };
    record("Dynamic gain", stored.dynamic_gain[i],
           equivalent_consumption(p, outcome.path, outcome.path, i) /
               equivalent_consumption(p, against.path, outcome.path, i));
    record("Steady-state gain", stored.steady_state_gain[i],
           per_head(outcome.steady_state, 0, i) / per_head(against.steady_state, 0, i));
    record("Static gain", stored.static_gain[i],
           real_income_per_head(outcome.fixed_capital, i) / real_income_per_head(against.fixed_capital, i));
    errors.record("Half-life", {}, i, half_life_error(outcome, i, stored.half_life[i], unsettled));
  }
}

}  // namespace dyntrade::verify
