#include "tidy/terms_of_trade.hpp"

#include <cmath>

#include "dynamics/trade_model.hpp"

namespace dyntrade::tidy {
namespace {

/// In the one-sector model, the home share is (the producers' price / P_m)^(−θ), which gives that price.
double producer_price(const Solution& solution, const Paths& paths, int row, int country, int sector) {
  if (const auto& benchmark = solution.economy.sectors)
    return paths.sectors.unit_cost(row, country * benchmark->sectors() + sector);
  return paths.price_intermediates(row, country) *
         std::pow(paths.home_share(row, country), -1 / solution.experiment.parameters.theta);
}

/// [year, country]: the value of the initial basket at each year's prices, and at the initial ones.
struct Basket {
  Table now, before;

  Basket(int years, int countries) : now(years, countries), before(years, countries) {}
  void add(int row, int country, double flow, double relative_price) {
    now(row, country) += flow * relative_price;
    before(row, country) += flow;
  }
  double price_index(int row, int country) const {
    return before(row, country) > 0 ? now(row, country) / before(row, country) : NAN;
  }
};

}  // namespace

Table terms_of_trade(const StoredResults& results, int years) {
  const Solution& solution = results.solution;
  const int countries = solution.economy.countries();
  Basket exported(years, countries);
  Basket imported(years, countries);
  const WorldData start = trade_model(solution.economy).starting_trade(solution);
  for (int s = 0; s < start.sector_count(); ++s) {
    const Table& flows = start.sectors ? start.sectors->flows[s] : start.flows;
    for (int row = 0; row < years; ++row) {
      const RouteRegime& routes = results.regimes[results.regime_of_year[row]];
      for (int j = 0; j < countries; ++j) {
        const double price = producer_price(solution, solution.outcome.path, row, j, s) /
                             producer_price(solution, solution.initial_steady_state, 0, j, s);
        for (int i = 0; i < countries; ++i) {
          if (i == j || std::isinf(routes.iceberg(s * countries + i, j)) || !(flows(i, j) > 0)) continue;
          const double at_border =
              price * (1 + (routes.export_tax.empty() ? 0 : routes.export_tax(s * countries + i, j)));
          exported.add(row, j, flows(i, j), at_border);
          imported.add(row, i, flows(i, j), at_border);
        }
      }
    }
  }
  Table terms(years, countries);
  for (int row = 0; row < years; ++row) {
    for (int i = 0; i < countries; ++i) terms(row, i) = exported.price_index(row, i) / imported.price_index(row, i);
  }
  return terms;
}

}  // namespace dyntrade::tidy
