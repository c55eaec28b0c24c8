#include "sectors/results/sector_flows.hpp"

#include <cmath>
#include <numeric>

#include "files/csv_writer.hpp"
#include "sectors/model/routes.hpp"

namespace dyntrade::sectors {

SectorFlows flows_of(const Economy& economy, const Timeline& timeline, int year, const Paths& paths, int row,
                     int sector) {
  const int countries = economy.countries(), sectors = economy.sectors->sectors();
  std::vector<double> supply(countries);
  for (int j = 0; j < countries; ++j)
    supply[j] = std::pow(paths.sectors.unit_cost(row, j * sectors + sector), -economy.sectors->theta[sector]);
  SectorFlows flows{Table(countries, countries), Table(countries, countries), Table(countries, countries)};
  RoutesInto routes(*economy.sectors, timeline);
  for (int i = 0; i < countries; ++i) {
    routes.update(i, sector, year);
    const double total = std::inner_product(supply.begin(), supply.end(), routes.access().begin(), 0.0);
    for (int j = 0; j < countries; ++j) {
      flows.shares(i, j) = total > 0 ? routes.access()[j] * supply[j] / total : i == j ? 1 : 0;
      flows.tariffs(i, j) = routes.tariff()[j];
      flows.values(i, j) =
          flows.shares(i, j) * paths.sectors.spending(row, i * sectors + sector) / (1 + routes.tariff()[j]);
    }
  }
  return flows;
}

RouteRegime routes_in_force(const Economy& economy, const Timeline& timeline, int year) {
  const int countries = economy.countries(), sectors = economy.sectors->sectors();
  RouteRegime regime{Table(sectors * countries, countries), Table(sectors * countries, countries),
                     timeline.blocs(year)};
  RoutesInto routes(*economy.sectors, timeline);
  for (int s = 0; s < sectors; ++s) {
    for (int i = 0; i < countries; ++i) {
      routes.update(i, s, year);
      std::ranges::copy(routes.cost_change(), regime.iceberg.row(s * countries + i).begin());
      std::ranges::copy(routes.tariff(), regime.tariff.row(s * countries + i).begin());
    }
  }
  return regime;
}

std::string flows_csv(const Solution& solution, std::span<const int> years) {
  const Economy& economy = solution.economy;
  const Timeline timeline(economy, solution.experiment.shocks);
  CsvWriter csv({"year", "importer", "exporter", "sector", "value", "share", "tariff_rate", "tariff_revenue"});
  for (const int year : years) {
    for (int s = 0; s < economy.sectors->sectors(); ++s) {
      const SectorFlows flows = flows_of(economy, timeline, year, solution.outcome.path, year - 1, s);
      for (int i = 0; i < economy.countries(); ++i) {
        for (int j = 0; j < economy.countries(); ++j) {
          csv.add(solution.experiment.calendar_year(year))
              .add(economy.iso[i])
              .add(economy.iso[j])
              .add(economy.sector_code[s]);
          csv.add(flows.values(i, j))
              .add(flows.shares(i, j))
              .add(flows.tariffs(i, j))
              .add(flows.tariffs(i, j) * flows.values(i, j))
              .end_row();
        }
      }
    }
  }
  return csv.take();
}

StaticEffects static_effects(const Solution& solution) {
  const Economy& economy = solution.economy;
  const int countries = economy.countries(), sectors = economy.sectors->sectors();
  const Paths& before = solution.no_shock ? solution.no_shock->fixed_capital : solution.initial_steady_state;
  const Paths& after = solution.outcome.fixed_capital;
  const Timeline unshocked(economy, {}), shocked(economy, solution.experiment.shocks);
  StaticEffects effects{std::vector(sectors, Table(countries, countries)),
                        std::vector(sectors, Table(countries, countries))};
  for (int s = 0; s < sectors; ++s) {
    const SectorFlows old_flows = flows_of(economy, unshocked, 1, before, 0, s);
    const SectorFlows new_flows = flows_of(economy, shocked, shocked.last_change(), after, 0, s);
    const auto cost = [&](int i) {
      return after.sectors.unit_cost(0, i * sectors + s) / before.sectors.unit_cost(0, i * sectors + s);
    };
    for (int i = 0; i < countries; ++i) {
      const double per_cent = 100 / (before.gdp(0, i) + before.tariff_revenue(0, i) + before.transfer(0, i));
      for (int j = 0; j < countries; ++j) {
        effects.terms_of_trade[s](i, j) =
            per_cent * (old_flows.values(j, i) * (cost(i) - 1) - old_flows.values(i, j) * (cost(j) - 1));
        effects.volume_of_trade[s](i, j) =
            per_cent * old_flows.tariffs(i, j) * (new_flows.values(i, j) - old_flows.values(i, j) * cost(j));
      }
    }
  }
  const auto real_wage = [](const Paths& year, int i) { return year.wage(0, i) / year.price_consumption(0, i); };
  for (int i = 0; i < countries; ++i)
    effects.real_wage.push_back(100 * (real_wage(after, i) / real_wage(before, i) - 1));
  return effects;
}

std::string static_csv(const Solution& solution) {
  const StaticEffects effects = static_effects(solution);
  CsvWriter csv({"iso", "name", "real_wage", "terms_of_trade", "volume_of_trade"});
  for (int i = 0; i < solution.economy.countries(); ++i) {
    csv.add(solution.economy.iso[i]).add(solution.economy.name[i]).add(effects.real_wage[i]);
    for (const std::vector<Table>* effect : {&effects.terms_of_trade, &effects.volume_of_trade}) {
      double total = 0;
      for (const Table& by_partner : *effect)
        total = std::accumulate(by_partner.row(i).begin(), by_partner.row(i).end(), total);
      csv.add(total);
    }
    csv.end_row();
  }
  return csv.take();
}

}  // namespace dyntrade::sectors
