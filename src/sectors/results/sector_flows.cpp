#include "sectors/results/sector_flows.hpp"

#include <cmath>

#include "dynamics/model/indicators.hpp"
#include "dynamics/results/flows_csv.hpp"
#include "parallel/spread.hpp"
#include "sectors/model/routes.hpp"

namespace dyntrade::sectors {
namespace {

/// Collective. The tables have the rows of this rank's importers.
SectorRoutes routes_of(const SectorEconomy& benchmark, const Timeline& timeline, int year, int sector) {
  const Table zeros = Table::like(benchmark.trade_shares[sector]);
  SectorRoutes routes{zeros, zeros, zeros};
  RoutesInto into(benchmark, timeline, sector);
  for (const int i : zeros.held()) {
    into.update(i, year);
    std::ranges::copy(into.cost_change(), routes.cost_changes.row(i).begin());
    std::ranges::copy(into.tariff(), routes.tariffs.row(i).begin());
    std::ranges::copy(into.export_tax(), routes.export_taxes.row(i).begin());
  }
  return routes;
}

FormulaScope flow_formulas(const SectorEconomy& benchmark, SectorRoutes routes, const Paths& paths, int row, int sector,
                           bool slow_suppliers) {
  std::vector<std::string_view> sections{"flows with sectors", "flows"};
  if (slow_suppliers) sections.insert(sections.begin(), "flows with slow suppliers");
  FormulaScope flows(sections, trading_partners(paths, row, benchmark.held_importers(), sector));
  Table is_home = Table::like(routes.tariffs);
  for (const int i : is_home.held()) is_home(i, i) = 1;
  flows.set("is_home", std::move(is_home));
  flows.set("theta", benchmark.theta[sector]);
  flows.set("starting_share", benchmark.trade_shares[sector]);
  flows.set("starting_tariff", benchmark.tariffs[sector]);
  flows.set("cost_change", std::move(routes.cost_changes));
  flows.set("tariff_rate", std::move(routes.tariffs));
  flows.set("export_tax_rate", std::move(routes.export_taxes));
  return flows;
}

SectorFlows tabulated(FormulaScope flows, const Table& like) {
  return {{flows.table("cost_change", like), flows.table("tariff_rate", like), flows.table("export_tax_rate", like)},
          flows.table("value", like),
          flows.table("share", like)};
}

}  // namespace

SectorFlows flows_of(const Economy& economy, const Timeline& timeline, int year, const Paths& paths, int row,
                     int sector) {
  const SectorEconomy& benchmark = *economy.sectors;
  return tabulated(flow_formulas(benchmark, routes_of(benchmark, timeline, year, sector), paths, row, sector, false),
                   benchmark.trade_shares[sector]);
}

FlowsByYear::FlowsByYear(const Solution& solution)
    : solution_(solution),
      benchmark_(*solution.economy.sectors),
      timeline_(solution.economy, solution.experiment.shocks) {}

void FlowsByYear::go_to(int year) {
  if (!solution_.experiment.parameters.frictions.sourcing) return enter(year);
  if (year_ == 0 || year < year_) {
    last_weights_ = benchmark_.trade_shares;
    enter(1);
  }
  while (year_ < year) {
    for (int s = 0; s < benchmark_.sectors(); ++s) last_weights_[s] = formulas(s).table("weight", last_weights_[s]);
    enter(year_ + 1);
  }
}

void FlowsByYear::enter(int year) {
  if (year_ == 0 || !timeline_.same_routes(year, year_)) {
    routes_.clear();
    for (int s = 0; s < benchmark_.sectors(); ++s) routes_.push_back(routes_of(benchmark_, timeline_, year, s));
  }
  equilibrium_ = solution_.outcome.path.one_year(year - 1);
  year_ = year;
}

FormulaScope FlowsByYear::formulas(int sector) const {
  const Parameters& parameters = solution_.experiment.parameters;
  FormulaScope flows =
      flow_formulas(benchmark_, routes_[sector], equilibrium_, 0, sector, parameters.frictions.sourcing);
  flows.set("switching", parameters.switching_in(sector));
  flows.set("short_run_theta", parameters.short_run_theta);
  if (!last_weights_.empty()) flows.set("last_weight", last_weights_[sector]);
  return flows;
}

SectorFlows FlowsByYear::of(int sector) const { return tabulated(formulas(sector), benchmark_.trade_shares[sector]); }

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
  FlowsCsv csv(solution, {"sector"});
  FlowsByYear flows(solution);
  for (const int year : years) {
    flows.go_to(year);
    for (int s = 0; s < economy.sector_count(); ++s)
      add(csv.rows(year, economy.sectors->held_importers(), flows.formulas(s), {economy.sector_code[s]}));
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
    return year.gdp(0, i) + year.revenue(0, i) + year.transfer(0, i);
  };
  for (int s = 0; s < sectors; ++s) {
    const SectorFlows old_flows = flows_of(economy, unshocked, 1, before, 0, s);
    const SectorFlows new_flows = flows_of(economy, shocked, shocked.last_change(), after, 0, s);
    // The initial quantities at the new prices, export taxes included, less their initial value.
    Table dearer = old_flows.values;
    for (const int i : dearer.held()) {
      for (int j = 0; j < countries; ++j) {
        const double cost = after.sectors.unit_cost(0, j * sectors + s) / before.sectors.unit_cost(0, j * sectors + s);
        dearer(i, j) *= cost * (1 + new_flows.export_taxes(i, j)) - 1;
      }
    }
    const Table dearer_exports = transposed(economy.holders, dearer);
    for (const int i : dearer.held()) {
      const double per_cent = 100 / income(before, i);
      for (int j = 0; j < countries; ++j) {
        effects.terms_of_trade[s](i, j) = per_cent * (dearer_exports(i, j) - dearer(i, j));
        effects.volume_of_trade[s](i, j) =
            per_cent * old_flows.tariffs(i, j) * (new_flows.values(i, j) - old_flows.values(i, j) - dearer(i, j));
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
    effects.transfers.push_back(100 * (after.transfer(0, i) - before.transfer(0, i)) / income(before, i));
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
  std::vector<std::string> headings{"iso",        "name",       "real_wage", "terms_of_trade", "volume_of_trade",
                                    "efficiency", "real_income"};
  const bool transfers_move = solution.experiment.parameters.deficit_rule == DeficitRule::own;
  if (transfers_move) headings.emplace_back("transfers");
  CsvWriter csv(headings);
  for (int i = 0; i < economy.countries(); ++i) {
    csv.add(economy.iso[i]).add(economy.name[i]).add(effects.real_wage[i]).add(terms[i]).add(volume[i]);
    csv.add(efficiency[i]).add(effects.real_income[i]);
    if (transfers_move) csv.add(effects.transfers[i]);
    csv.end_row();
  }
  return csv.take();
}

}  // namespace dyntrade::sectors
