// Results that theory gives without a solve.

#include <numeric>

#include "sectors/gradual/cases.hpp"

namespace dyntrade::test {
namespace {

TEST_CASE("h years after a small shock, the trade elasticity is θ − (θ − ε)(1 − ζ)^h", "[identities]") {
  const int seed = GENERATE(1, 3, 7);
  const WorldData data = synthetic_sector_world(2, 3, seed);
  constexpr double rise = 1e-6;
  constexpr int start = 3;
  const Parameters p = gradual_parameters(seed, 3, frictions_of(seed), Closure::bond);
  const Shock dearer{{.start = start}, {.importers = {0}}, "dearer", ShockKind::cost, rise};
  const Solution solution = solve_alone(data, {p, {dearer}, {}, {.horizon = 25, .tolerance = 1e-12}});
  for (int s = 0; s < 3; ++s) {
    // Costs cancel in the product of the two countries' imports over their purchases at home.
    const auto openness = [&](const Paths& paths, int row) {
      return std::log((1 / paths.sectors.home_share(row, s) - 1) * (1 / paths.sectors.home_share(row, 3 + s) - 1));
    };
    const double theta = data.sectors->theta[s], epsilon = std::min(p.short_run_theta, theta);
    for (int year = 1; year <= 25; ++year) {
      const double measured =
          (openness(solution.initial_steady_state, 0) - openness(solution.outcome.path, year - 1)) / rise;
      const double expected =
          year < start ? 0 : theta - (theta - epsilon) * std::pow(1 - p.sector_switching[s], year - start + 1);
      CHECK(measured == Approx(expected).margin(1e-3));
    }
  }
}

TEST_CASE("Hulten: whatever the frictions and nests, a tiny rise in costs wastes that share of trade", "[identities]") {
  const int seed = GENERATE(range(0, 8));
  constexpr double rise = 1e-6;
  const Solution solution =
      solve_alone(without_tariffs(synthetic_sector_world(4, 3, seed)),
                  {gradual_parameters(seed, 3, frictions_of(seed), static_cast<Closure>(seed % 5)),
                   {{.kind = ShockKind::cost, .size = rise}},
                   {},
                   {.horizon = 15, .tolerance = 1e-13}});
  const Paths &before = solution.initial_steady_state, &path = solution.outcome.path;
  const std::span<const double> imports = before.sectors.imports.row(0);
  for (int t = 0; t < path.years(); ++t) {
    // The change in the world's final output at the old prices, less what the change in capital explains.
    double change = 0;
    for (int i = 0; i < 4; ++i) {
      change += before.price_consumption(0, i) * (path.consumption(t, i) - before.consumption(0, i)) +
                before.price_investment(0, i) * (path.investment(t, i) - before.investment(0, i)) -
                before.rental_rate(0, i) * (path.capital(t, i) - before.capital(0, i));
    }
    CHECK(-change / rise == Approx(std::reduce(imports.begin(), imports.end())).epsilon(1e-4));
  }
}

/// A table with no inputs, tariffs or deficits, in which consumption and investment buy the same goods.
WorldData final_goods_only(int seed) {
  return with_table(without_deficits(without_tariffs(synthetic_sector_world(5, 3, seed))), [](SectorData& table) {
    table.inputs.clear();
    table.consumption = table.investment = {};
  });
}

TEST_CASE("autarky costs what the formula for CES preferences says", "[identities]") {
  Experiment asked = experiment("baseline", {{.kind = ShockKind::autarky_each}}, 10);
  const double power = 1 - (asked.parameters.elasticity_final = GENERATE(0.2, 0.999, 3.0));
  const Solution solution = solve_alone(final_goods_only(1), asked);
  const SectorEconomy& benchmark = *solution.economy.sectors;
  for (int i = 0; i < 5; ++i) {
    double index = 0;
    for (int s = 0; s < 3; ++s)
      index += benchmark.spending(i, s) / benchmark.gdp[i] *
               std::pow(benchmark.trade_shares[s](i, i), -power / benchmark.theta[s]);
    CHECK(solution.welfare.static_gain[i] == Approx(100 * (std::pow(index, -1 / power) - 1)).epsilon(1e-7));
  }
}

TEST_CASE("a fixed resource makes a larger population poorer by its share", "[identities]") {
  constexpr double share = 0.2, growth = 1.1;
  Experiment asked = experiment("adjustment", {{.kind = ShockKind::population, .size = growth - 1}}, 10);
  asked.parameters.frictions = frictions_of(GENERATE(0, 7));
  asked.parameters.resource_share.assign(3, share);
  const Welfare welfare = solve_alone(final_goods_only(2), asked).welfare;
  const double alpha = asked.parameters.alpha;
  for (int i = 0; i < 5; ++i) {
    CHECK(welfare.static_gain[i] == Approx(100 * (std::pow(growth, -alpha - share) - 1)).epsilon(1e-7));
    CHECK(welfare.steady_state_gain[i] == Approx(100 * (std::pow(growth, -share / (1 - alpha)) - 1)).epsilon(1e-7));
  }
}

/// What a household's income would be worth if it changed one choice, at the wages, rentals and prices of a solution.
class PresentValue {
 public:
  PresentValue(const Solution& solution, int country)
      : p_(solution.experiment.parameters),
        path_(solution.outcome.path),
        i_(country),
        alpha_(solution.economy.capital_shares[country]) {}

  /// Of the wages that one more recruit per head brings, who is hired into a sector in row `when`.
  double of_recruit(int s, int when) const {
    return slope(
        [&](double extra) {
          double value = 0, workers = at(&SectorPaths::incumbents, 0, s);
          for (int t = 0; t < path_.years(); ++t) {
            const double hires = at(&SectorPaths::hires, t, s) + (t == when ? extra : 0),
                         leaving = p_.labour_turnover * workers;
            workers += leaving * (std::pow(hires / leaving, p_.labour_mu) - 1);
            const double wage = (1 - alpha_ - p_.resource_share[s]) * at(&SectorPaths::value_added, t, s) /
                                at(&SectorPaths::employment, t, s);
            value += money(t) * wage * workers * path_.population(t, i_);
          }
          return value;
        },
        at(&SectorPaths::hires, when, s));
  }

  /// Of the rentals that one more unit of investment brings, over its cost.
  double return_on_investment(int s, int when) const {
    const double rentals = slope(
        [&](double extra) {
          double value = 0, capital = at(&SectorPaths::capital, 0, s);
          for (int t = 0; t < path_.years(); ++t) {
            value +=
                money(t) * capital * alpha_ * at(&SectorPaths::value_added, t, s) / at(&SectorPaths::capital, t, s);
            const double investment = at(&SectorPaths::investment, t, s) + (t == when ? extra : 0),
                         worn = p_.delta * capital;
            capital += worn * (std::pow(investment / worn, p_.mu) - 1);
          }
          return value;
        },
        at(&SectorPaths::investment, when, s));
    return rentals / (money(when) * path_.price_investment(when, i_));
  }

 private:
  static double slope(const std::function<double(double)>& value, double size) {
    const double step = 1e-4 * size;
    return (value(step) - value(-step)) / (2 * step);
  }
  double at(Table SectorPaths::*table, int t, int s) const {
    return (path_.sectors.*table)(t, i_ * path_.sector_count() + s);
  }
  /// The utility of a unit of money in a year.
  double money(int t) const {
    return std::pow(p_.beta, t) * std::pow(path_.consumption(t, i_) / path_.population(t, i_), -1 / p_.sigma) /
           path_.price_consumption(t, i_);
  }

  const Parameters& p_;
  const Paths& path_;
  int i_;
  double alpha_;
};

TEST_CASE("at given prices, moving a few recruits or investing a little more changes no present value",
          "[identities]") {
  const int seed = GENERATE(0, 1);
  Experiment asked{
      gradual_parameters(seed, 3, all_frictions, static_cast<Closure>(seed)), gradual_shocks(), {}, {.horizon = 110}};
  for (Shock& shock : asked.shocks) shock.announced = 1;
  // At these rates, nothing is left of the change by the horizon.
  asked.parameters.delta = asked.parameters.labour_turnover = 0.25;
  const Solution solution = solve_alone(synthetic_sector_world(5, 3, seed), asked);
  for (int i = 0; i < 5; ++i) {
    const PresentValue value(solution, i);
    for (const int when : {0, 3, 8}) {
      for (int s = 0; s < 3; ++s) {
        CAPTURE(seed, i, when, s);
        CHECK(value.return_on_investment(s, when) == Approx(1).epsilon(1e-6));
        if (s > 0) CHECK(value.of_recruit(s, when) == Approx(value.of_recruit(0, when)).epsilon(1e-6));
      }
    }
  }
}

}  // namespace
}  // namespace dyntrade::test
