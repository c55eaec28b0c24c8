#include "sectors/results/sector_flows.hpp"

#include <cmath>
#include <numeric>

#include "dynamics/model/indicators.hpp"
#include "files/csv_writer.hpp"
#include "parallel/spread.hpp"
#include "sectors/model/routes.hpp"

namespace dyntrade::sectors {

SectorFlows flows_of(const Economy& economy, const Timeline& timeline, int year, const Paths& paths, int row,
                     int sector) {
  const int countries = economy.countries(), sectors = economy.sectors->sectors();
  std::vector<double> supply(countries);
  for (int j = 0; j < countries; ++j)
    supply[j] = std::pow(paths.sectors.unit_cost(row, j * sectors + sector), -economy.sectors->theta[sector]);
  const Table zeros = Table::like(economy.sectors->trade_shares[sector]);
  SectorFlows flows{zeros, zeros, zeros, zeros};
  RoutesInto routes(*economy.sectors, timeline, sector);
  for (const int i : zeros.held()) {
    routes.update(i, year);
    const double total = std::inner_product(supply.begin(), supply.end(), routes.access().begin(), 0.0);
    for (int j = 0; j < countries; ++j) {
      flows.shares(i, j) = total > 0 ? routes.access()[j] * supply[j] / total : i == j ? 1 : 0;
      flows.tariffs(i, j) = routes.tariff()[j];
      flows.cost_changes(i, j) = routes.cost_change()[j];
      flows.values(i, j) =
          flows.shares(i, j) * paths.sectors.spending(row, i * sectors + sector) / (1 + routes.tariff()[j]);
    }
  }
  return flows;
}

RoutesInForce routes_in_force(const Economy& economy, const Timeline& timeline, int year,
                              std::span<const int> importers) {
  const SectorEconomy& benchmark = *economy.sectors;
  const std::span<const int> own = rows_within(importers, benchmark.held_importers());
  const std::vector<Table> rows(benchmark.sectors(), Table(static_cast<int>(own.size()), economy.countries()));
  RoutesInForce in_force{rows, rows, rows};
  for (int s = 0; s < benchmark.sectors(); ++s) {
    RoutesInto routes(benchmark, timeline, s);
    for (const int k : rows[s].held()) {
      routes.update(own[k], year);
      std::ranges::copy(routes.cost_change(), in_force.iceberg[s].row(k).begin());
      std::ranges::copy(routes.tariff(), in_force.tariff[s].row(k).begin());
      std::ranges::copy(routes.export_tax(), in_force.export_tax[s].row(k).begin());
    }
  }
  return in_force;
}

void write_flows(const Solution& solution, std::span<const int> years, const AddText& add) {
  const Economy& economy = solution.economy;
  const Timeline timeline(economy, solution.experiment.shocks);
  CsvWriter csv({"year", "importer", "exporter", "sector", "value", "share", "tariff_rate", "tariff_revenue"});
  if (!economy.holders.is_root()) csv.take();
  for (const int year : years) {
    const Paths path = solution.outcome.path.one_year(year - 1);
    for (int s = 0; s < economy.sectors->sectors(); ++s) {
      const SectorFlows flows = flows_of(economy, timeline, year, path, 0, s);
      for (const int i : flows.values.held()) {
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
      add(csv.take());
    }
  }
}

StaticEffects static_effects(const Solution& solution) {
  const Economy& economy = solution.economy;
  const int countries = economy.countries(), sectors = economy.sectors->sectors();
  const Paths& before = solution.no_shock ? solution.no_shock->fixed_capital : solution.initial_steady_state;
  const Paths& after = solution.outcome.fixed_capital;
  const Timeline unshocked(economy, {}), shocked(economy, solution.experiment.shocks);
  StaticEffects effects{economy.sectors->tariffs, economy.sectors->tariffs, economy.sectors->tariffs};
  const Table productivity = shocked.sector_productivity(shocked.last_change());
  const auto income = [](const Paths& year, int i) {
    return year.gdp(0, i) + year.tariff_revenue(0, i) + year.transfer(0, i);
  };
  for (int s = 0; s < sectors; ++s) {
    const SectorFlows old_flows = flows_of(economy, unshocked, 1, before, 0, s);
    const SectorFlows new_flows = flows_of(economy, shocked, shocked.last_change(), after, 0, s);
    const Table old_exports = transposed(economy.holders, old_flows.values);
    const auto cost = [&](int i) {
      return after.sectors.unit_cost(0, i * sectors + s) / before.sectors.unit_cost(0, i * sectors + s);
    };
    for (const int i : old_exports.held()) {
      const double per_cent = 100 / income(before, i);
      for (int j = 0; j < countries; ++j) {
        effects.terms_of_trade[s](i, j) =
            per_cent * (old_exports(i, j) * (cost(i) - 1) - old_flows.values(i, j) * (cost(j) - 1));
        effects.volume_of_trade[s](i, j) =
            per_cent * old_flows.tariffs(i, j) * (new_flows.values(i, j) - old_flows.values(i, j) * cost(j));
        const double paid = old_flows.values(i, j) * (1 + old_flows.tariffs(i, j)),
                     rise = new_flows.cost_changes(i, j) - 1;
        effects.efficiency[s](i, j) = paid == 0 ? 0 : std::isinf(rise) ? NAN : -per_cent * paid * rise;
      }
      effects.efficiency[s](i, i) += per_cent * before.sectors.output(0, i * sectors + s) * (productivity(i, s) - 1);
    }
  }
  const Table old_wage = by_country(before, "real_wage"), new_wage = by_country(after, "real_wage");
  for (int i = 0; i < countries; ++i) {
    effects.real_wage.push_back(100 * (new_wage(0, i) / old_wage(0, i) - 1));
    const double invested = before.price_investment(0, i) * before.investment(0, i);
    const double share = invested / (invested + before.price_consumption(0, i) * before.consumption(0, i));
    const double prices = std::pow(after.price_consumption(0, i) / before.price_consumption(0, i), 1 - share) *
                          std::pow(after.price_investment(0, i) / before.price_investment(0, i), share);
    effects.real_income.push_back(100 * (income(after, i) / income(before, i) / prices - 1));
  }
  return effects;
}

std::string static_csv(const Solution& solution) {
  const StaticEffects effects = static_effects(solution);
  const Economy& economy = solution.economy;
  const auto totals = [&](const std::vector<Table>& by_sector) {
    Table sum = Table::like(by_sector[0]);
    for (const Table& table : by_sector)
      std::ranges::transform(sum.values(), table.values(), sum.values().begin(), std::plus{});
    return row_sums(economy.holders, sum);
  };
  const std::vector<double> terms = totals(effects.terms_of_trade), volume = totals(effects.volume_of_trade);
  const std::vector<double> efficiency = totals(effects.efficiency);
  CsvWriter csv({"iso", "name", "real_wage", "terms_of_trade", "volume_of_trade", "efficiency", "real_income"});
  for (int i = 0; i < economy.countries(); ++i) {
    csv.add(economy.iso[i]).add(economy.name[i]).add(effects.real_wage[i]).add(terms[i]).add(volume[i]);
    csv.add(efficiency[i]).add(effects.real_income[i]).end_row();
  }
  return csv.take();
}

}  // namespace dyntrade::sectors
