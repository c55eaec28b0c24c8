#include "dynamics/model/horizon.hpp"

#include <algorithm>
#include <cmath>

namespace dyntrade {
namespace {

/// The share of a country's GDP that must still move to another sector or, if that is more, by which its trade must
/// still change. Under frictions these can lag far behind total capital and consumption.
double reallocation_left(const Paths& year, const Paths& steady, int i) {
  const auto gap = [&](Table SectorPaths::*field) {
    double sum = 0;
    for (const int cell : Slice{i * year.sector_count(), year.sector_count()})
      sum += std::abs((year.sectors.*field)(0, cell) / year.gdp(0, i) -
                      (steady.sectors.*field)(0, cell) / steady.gdp(0, i));
    return sum;
  };
  return std::max(gap(&SectorPaths::value_added), gap(&SectorPaths::exports) + gap(&SectorPaths::imports)) / 2;
}

/// The largest distance of any country from the steady state in one row, in points of its initial consumption.
/// Capital counts by the income it would bring, because consumption can pass through its final value on the way.
double distance(const Parameters& parameters, const Paths& initial, const Outcome& outcome, int row) {
  const Paths year = outcome.path.one_year(row);
  const Paths& steady = outcome.steady_state;
  double largest = 0;
  for (int i = 0; i < year.countries(); ++i) {
    const double level =
        steady.consumption(0, i) / steady.population(0, i) / (initial.consumption(0, i) / initial.population(0, i));
    const double consumption = std::abs(std::log(year.consumption(0, i) / steady.consumption(0, i)));
    const double capital = parameters.alpha * std::abs(std::log(year.capital(0, i) / steady.capital(0, i)));
    const double sectors = parameters.frictions.any() ? reallocation_left(year, steady, i) : 0;
    largest = std::max(largest, 100 * level * std::max({consumption, capital, sectors}));
  }
  return largest;
}

/// The largest trade imbalance in the same points. The paper's terminal condition takes it away after the horizon.
double long_run_imbalance(const Paths& initial, const Paths& steady) {
  double largest = 0;
  for (int i = 0; i < steady.countries(); ++i) {
    const double per_head = steady.net_exports(0, i) / steady.price_consumption(0, i) / steady.population(0, i);
    largest = std::max(largest, 100 * std::abs(per_head) * initial.population(0, i) / initial.consumption(0, i));
  }
  return largest;
}

/// Uzawa households who end up poorer grow more patient, and so heed the horizon more than beta says.
double slowest_discount(const Parameters& parameters, const Outcome& outcome) {
  if (parameters.closure != Closure::uzawa) return parameters.beta;
  return std::max(parameters.beta, 1 / (1 + outcome.steady_state.interest_rate(0, 0)));
}

/// What is left undone at the horizon is discounted to year 1. With the bond it also moves the long run, through the
/// wealth that each country reckons on when the last news arrives.
double weight_of_horizon(const Experiment& experiment, const Outcome& outcome) {
  int last_news = 1;
  for (const Shock& shock : experiment.shocks) last_news = std::max(last_news, shock.announced);
  const int years = outcome.path.years() - (experiment.parameters.closure == Closure::bond ? last_news - 1 : 0);
  return std::pow(slowest_discount(experiment.parameters, outcome), years);
}

/// Whether capital, once halfway to `steady` in the row after `row`, is later further from it than that.
bool strays_again(std::span<const double> capital, int row, double steady) {
  return std::ranges::any_of(capital.subspan(row + 1), [&](double stock) {
    return std::abs(stock - steady) > std::abs(capital[0] - steady) / 2;
  });
}

int round_up(double years) { return 10 * static_cast<int>(std::ceil(std::min(years, 1e9) / 10)); }

}  // namespace

std::optional<HorizonShortfall> horizon_shortfall(const Experiment& experiment, const Paths& initial,
                                                  const Outcome& outcome) {
  const Parameters& parameters = experiment.parameters;
  const int horizon = outcome.path.years();
  int last_change = 1;
  for (const Shock& shock : experiment.shocks) last_change = std::max(last_change, shock.last_change());
  double left = distance(parameters, initial, outcome, horizon - 1);
  const double at_last_change = distance(parameters, initial, outcome, last_change - 1);
  if (experiment.solver.method == Method::tatonnement)
    left = std::max(left, long_run_imbalance(initial, outcome.steady_state));
  const double discount = slowest_discount(parameters, outcome);
  const double error = left * weight_of_horizon(experiment, outcome);
  if (error < harmless_horizon_error) return std::nullopt;

  // A longer path also ends nearer its steady state, but its slowest part may not have shown yet.
  constexpr double fastest_trusted_approach = -0.01;
  const double approach = left < at_last_change ? std::log(left / at_last_change) / (horizon - last_change) : 0;
  const double more_years = std::log(harmless_horizon_error / 2 / error) /
                            (std::log(discount) + std::max(approach / 2, fastest_trusted_approach));
  return HorizonShortfall{error, round_up(horizon + more_years)};
}

void drop_unsettled_half_lives(const Experiment& experiment, const Outcome& outcome, std::vector<double>& half_life) {
  const Parameters& parameters = experiment.parameters;
  const bool has_frictions = parameters.frictions.any();
  // Where no one looks ahead, the years before the horizon do not depend on it.
  const bool looks_ahead =
      parameters.investment == Investment::euler || parameters.holds_bonds() || parameters.frictions.labour;
  const int horizon = outcome.path.years();
  const double discount = slowest_discount(parameters, outcome);
  // Under frictions one country's capital can settle while the world's trade has not, and that moves its whole path.
  // This share of the estimated error in the gains is fitted, with a margin of two, to paths of 500 years.
  constexpr double share_in_capital = 0.1;
  const double shift = has_frictions
                           ? share_in_capital * distance(parameters, outcome.steady_state, outcome, horizon - 1) / 100 *
                                 weight_of_horizon(experiment, outcome)
                           : 0;
  half_life = outcome.path.from_capital([&](std::span<const double> capital, int i) {
    if (std::isnan(half_life[i])) return half_life[i];
    const int row = std::clamp(static_cast<int>(std::ceil(half_life[i])) - 1, 0, horizon - 1);
    const double steady = outcome.steady_state.capital(0, i);
    const double left = std::abs(capital[horizon - 1] - steady);
    // The terminal condition's pull fades back in time as fast as the path settles forward, and by the discount too.
    const double settling = std::min(1.0, 2 * left / std::abs(steady - capital[0]));
    const double error = (left * settling * std::pow(discount, horizon - half_life[i]) + shift * steady) /
                         std::abs(capital[row + 1] - capital[row]);
    const bool misleads =
        (looks_ahead && error >= harmless_half_life_error) || (has_frictions && strays_again(capital, row, steady));
    return misleads ? NAN : half_life[i];
  });
}

}  // namespace dyntrade
