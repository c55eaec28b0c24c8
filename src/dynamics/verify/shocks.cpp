#include <algorithm>

#include "dynamics/verify/conditions.hpp"

namespace dyntrade::verify {
namespace {

double share_in_force(const Shock& shock, int year) {
  if (shock.end && year > *shock.end) return 0;
  return std::clamp((year - shock.start + 1.0) / shock.phase_in, 0.0, 1.0);
}

std::vector<bool> named_by(const std::vector<int>& list, int countries) {
  std::vector<bool> named(countries, list.empty());
  for (const int country : list) named[country] = true;
  return named;
}

bool is_listed(const std::vector<int>& list, int index) { return list.empty() || std::ranges::count(list, index) > 0; }

/// The size of a shock on every route of a sector; NaN where it has none.
Table sizes_by_route(const Shock& shock, int countries, int sector) {
  Table sizes(countries, countries, NAN);
  if (!is_listed(shock.sectors, sector)) return sizes;
  const std::vector<bool> imports = named_by(shock.importers, countries);
  const std::vector<bool> exports = named_by(shock.exporters, countries);
  for (int i = 0; i < countries && shock.routes.empty(); ++i) {
    for (int j = 0; j < countries; ++j) sizes(i, j) = imports[i] && exports[j] ? shock.size : NAN;
  }
  for (const RouteShock& route : shock.routes) {
    if (route.sector < 0 || route.sector == sector) sizes(route.importer, route.exporter) = route.size;
  }
  for (int i = 0; i < countries; ++i) sizes(i, i) = NAN;
  return sizes;
}

void close_borders(const Shock& shock, Table& iceberg) {
  const std::vector<bool> listed = named_by(shock.countries, iceberg.rows());
  for (int i = 0; i < iceberg.rows(); ++i) {
    for (int j = 0; j < iceberg.rows(); ++j) {
      const bool apart = shock.kind == ShockKind::autarky_each ? listed[i] || listed[j] : listed[i] != listed[j];
      if (apart && i != j) iceberg(i, j) = INFINITY;
    }
  }
}

void check_routes(const StoredResults& results, const Table& levels, int sector, int year, ErrorLog& errors) {
  std::vector<Shock> shocks = results.solution.experiment.shocks;
  std::ranges::stable_sort(shocks, {}, &Shock::start);
  const SectorEconomy* sectors = results.solution.economy.sectors.get();
  const int countries = results.solution.economy.countries();
  const double theta = sectors != nullptr ? sectors->theta[sector] : results.solution.experiment.parameters.theta;
  Table iceberg = levels;
  Table tariff = sectors != nullptr ? sectors->tariffs[sector] : Table(countries, countries);
  // A cut acts on the part of the calibrated cost above 1, and the other shocks multiply what it leaves.
  Table kept(countries, countries, 1.0);
  Table factor(countries, countries, 1.0);
  Table added(countries, countries);
  for (const Shock& shock : shocks) {
    const double share = share_in_force(shock, year);
    if (share == 0 || !shock.on_routes()) continue;
    const Table sizes = sizes_by_route(shock, countries, sector);
    for (std::size_t k = 0; k < sizes.values().size(); ++k) {
      const double size = share * sizes.values()[k];
      if (std::isnan(size)) continue;
      if (shock.kind == ShockKind::tariff_level) tariff.values()[k] = (1 - share) * tariff.values()[k] + size;
      if (shock.kind == ShockKind::tariff) added.values()[k] += size;
      if (shock.kind == ShockKind::cut) kept.values()[k] *= 1 - size;
      if (shock.kind == ShockKind::cost) factor.values()[k] *= 1 + size;
      if (shock.kind == ShockKind::gravity_effect) factor.values()[k] /= std::exp(size / theta);
    }
  }
  for (std::size_t k = 0; k < kept.values().size(); ++k) {
    double& cost = iceberg.values()[k];
    cost = (std::min(cost, 1.0) + kept.values()[k] * std::max(cost - 1, 0.0)) * factor.values()[k];
    if (sectors != nullptr) cost /= levels.values()[k];
    tariff.values()[k] += added.values()[k];
  }
  for (const Shock& shock : shocks) {
    if (shock.closes_borders() && share_in_force(shock, year) > 0) close_borders(shock, iceberg);
  }
  const RouteRegime& stored = results.regimes[results.regime_of_year[year - 1]];
  constexpr std::string_view condition = "Costs, tariffs and borders follow the shocks";
  for (int i = 0; i < countries; ++i) {
    for (int j = 0; j < countries; ++j) {
      errors.record(condition, {.year = year}, i,
                    std::abs(relative_gap(stored.iceberg(sector * countries + i, j), iceberg(i, j))) +
                        std::abs(relative_gap(1 + stored.tariff(sector * countries + i, j), 1 + tariff(i, j))));
      errors.require(condition, {.year = year}, i, (stored.bloc[i] != stored.bloc[j]) == std::isinf(iceberg(i, j)));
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
      for (int sector = 0; sector < std::max<int>(1, std::ssize(results.solution.economy.sector_code)); ++sector) {
        check_routes(results, markets.cost_levels(sector), sector, year, errors);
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
