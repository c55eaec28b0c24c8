#include "tidy/terms_of_trade.hpp"

#include <cmath>

#include "growth/results/flows.hpp"
#include "sectors/results/sector_flows.hpp"

namespace dyntrade::tidy {
namespace {

/// [importer, exporter], in the initial steady state.
Table initial_flows(const Solution& solution, int sector) {
  const Paths& initial = solution.initial_steady_state;
  const Timeline unshocked(solution.economy, {});
  if (solution.economy.sectors) return sectors::flows_of(solution.economy, unshocked, 1, initial, 0, sector).values;
  const double theta = solution.experiment.parameters.theta;
  Table flows = trade_shares(initial, 0, unshocked.routes(1, theta), theta);
  for (int i = 0; i < flows.rows(); ++i) {
    for (double& flow : flows.row(i)) flow *= initial.intermediates_used(0, i);
  }
  return flows;
}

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
  for (int s = 0; s < (solution.economy.sectors ? solution.economy.sectors->sectors() : 1); ++s) {
    const Table flows = initial_flows(solution, s);
    for (int row = 0; row < years; ++row) {
      const std::vector<int>& bloc = results.regimes[results.regime_of_year[row]].bloc;
      for (int j = 0; j < countries; ++j) {
        const double price = producer_price(solution, solution.outcome.path, row, j, s) /
                             producer_price(solution, solution.initial_steady_state, 0, j, s);
        for (int i = 0; i < countries; ++i) {
          if (i == j || bloc[i] != bloc[j] || !(flows(i, j) > 0)) continue;
          exported.add(row, j, flows(i, j), price);
          imported.add(row, i, flows(i, j), price);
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
