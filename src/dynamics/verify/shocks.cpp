#include <algorithm>

#include "dynamics/verify/conditions.hpp"
#include "dynamics/verify/restated_routes.hpp"

namespace dyntrade::verify {
namespace {

std::vector<bool> named_by(const std::vector<int>& list, int countries) {
  std::vector<bool> named(countries, list.empty());
  for (const int country : list) named[country] = true;
  return named;
}

void close_borders(const Shock& shock, Table& is_closed) {
  const std::vector<bool> listed = named_by(shock.countries, is_closed.rows());
  for (int i = 0; i < is_closed.rows(); ++i) {
    for (int j = 0; j < is_closed.rows(); ++j) {
      const bool apart = shock.kind == ShockKind::autarky_each ? listed[i] || listed[j] : listed[i] != listed[j];
      if (apart && i != j) is_closed(i, j) = 1;
    }
  }
}

void check_routes(const StoredResults& results, const StartingRoutes& start, int sector, int year, ErrorLog& errors) {
  const std::vector<Shock>& shocks = results.solution.experiment.shocks;
  const int countries = results.solution.economy.countries();
  const auto [tariff, kept, factor, gravity, export_tax, open] = restate_routes(shocks, start.tariffs, sector, year);
  // A cut acts on the part of the calibrated cost above 1, and the other shocks multiply what it leaves.
  Table iceberg = start.costs;
  for (std::size_t k = 0; k < kept.values().size(); ++k) {
    double& cost = iceberg.values()[k];
    cost = (std::min(cost, 1.0) + kept.values()[k] * std::max(cost - 1, 0.0)) * factor.values()[k] /
           std::pow(gravity.values()[k] * open.values()[k], 1 / start.theta);
    if (start.stored_as_changes) cost /= start.costs.values()[k];
  }
  Table is_closed(countries, countries);
  for (const Shock& shock : shocks) {
    if (shock.closes_borders() && share_in_force(shock, year) > 0) close_borders(shock, is_closed);
  }
  const RouteRegime& stored = results.regimes[results.regime_of_year[year - 1]];
  constexpr std::string_view condition = "Costs, tariffs and borders follow the shocks";
  for (int i = 0; i < countries; ++i) {
    for (int j = 0; j < countries; ++j) {
      const int row = sector * countries + i;
      const double stored_tax = stored.export_tax.empty() ? 0 : stored.export_tax(row, j);
      errors.record(condition, {.year = year}, i,
                    std::abs(relative_gap(stored.iceberg(row, j), is_closed(i, j) != 0 ? INFINITY : iceberg(i, j))) +
                        std::abs(relative_gap(1 + stored.tariff(row, j), 1 + tariff(i, j))) +
                        std::abs(relative_gap(1 + stored_tax, 1 + export_tax(i, j))));
      errors.require(condition, {.year = year}, i, (stored.bloc[i] != stored.bloc[j]) == (is_closed(i, j) != 0));
    }
  }
}

void check_fundamental(const StoredResults& results, ShockKind kind, const std::vector<double>& calibrated,
                       const Table& stored, ErrorLog& errors) {
  const Experiment& experiment = results.solution.experiment;
  // The shock to intermediates is to T^(1/θ).
  const double power = kind == ShockKind::productivity_intermediates ? experiment.parameters.theta : 1;
  for (int year = 1; year <= stored.rows(); ++year) {
    std::vector<double> expected = calibrated;
    for (const Shock& shock : experiment.shocks) {
      if (shock.kind != kind) continue;
      const std::vector<bool> listed = named_by(shock.countries, stored.columns());
      const double factor = std::pow(1 + share_in_force(shock, year) * shock.size, power);
      for (int i = 0; i < stored.columns(); ++i) expected[i] *= listed[i] ? factor : 1;
    }
    for (int i = 0; i < stored.columns(); ++i) {
      errors.record("Fundamentals follow the shocks", {.year = year}, i,
                    relative_gap(stored(year - 1, i), expected[i]));
    }
  }
}

}  // namespace

double sector_productivity(const std::vector<Shock>& shocks, int year, int country, int sector) {
  double productivity = 1;
  for (const Shock& shock : shocks) {
    if (shock.kind != ShockKind::productivity || !is_listed(shock.countries, country) ||
        !is_listed(shock.sectors, sector))
      continue;
    productivity *= 1 + share_in_force(shock, year) * shock.size;
  }
  return productivity;
}

void check_shocks(const StoredResults& results, const MarketChecks& markets, ErrorLog& errors) {
  const std::vector<int>& regime = results.regime_of_year;
  for (int year = 1; year <= std::ssize(regime); ++year) {
    const auto moves = [year](const Shock& shock) {
      return share_in_force(shock, year) != share_in_force(shock, year - 1);
    };
    if (year == 1 || regime[year - 1] != regime[year - 2] ||
        std::ranges::any_of(results.solution.experiment.shocks, moves)) {
      for (int sector = 0; sector < results.regimes[0].iceberg.rows() / results.solution.economy.countries();
           ++sector) {
        check_routes(results, markets.starting_routes(sector), sector, year, errors);
      }
    }
  }
  const Fundamentals& before = results.solution.economy.fundamentals;
  const YearlyFundamentals& stored = results.fundamentals;
  check_fundamental(results, ShockKind::population, before.population, stored.population, errors);
  check_fundamental(results, ShockKind::productivity_intermediates, before.technology, stored.technology, errors);
  check_fundamental(results, ShockKind::productivity_consumption, before.productivity_consumption,
                    stored.productivity_consumption, errors);
  check_fundamental(results, ShockKind::productivity_investment, before.productivity_investment,
                    stored.productivity_investment, errors);
}

}  // namespace dyntrade::verify
