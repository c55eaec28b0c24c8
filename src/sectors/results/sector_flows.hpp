#pragma once

#include <span>
#include <string>
#include <vector>

#include "dynamics/shocks/timeline.hpp"
#include "dynamics/trade_model.hpp"

// All are collective over the economy's holders, and their tables have the rows of this rank's importers.

namespace dyntrade::sectors {

/// One sector's trade in one row of an equilibrium. Tables are [importer, exporter].
struct SectorFlows {
  /// What the exporter receives, its share of the importer's spending with tariffs, and the tariff rate.
  Table values, shares, tariffs;
  /// The iceberg cost over that of the benchmark, which is infinite across a closed border.
  Table cost_changes;
};
/// `year` is the year whose routes are in force.
SectorFlows flows_of(const Economy& economy, const Timeline& timeline, int year, const Paths& paths, int row,
                     int sector);

RoutesInForce routes_in_force(const Economy& economy, const Timeline& timeline, int year,
                              std::span<const int> importers);

void write_flows(const Solution& solution, std::span<const int> years, const AddText& add);

/// Caliendo and Parro's (2015) split of the change in welfare with capital fixed, in per cent of the importer's
/// spending. The terms are by sector, [country, partner]; docs/sectors.md has the formulas.
struct StaticEffects {
  std::vector<Table> terms_of_trade, volume_of_trade;
  /// The third term, in the same form: what changes in iceberg costs and in productivity save directly. It is NaN where
  /// a route closes, since that is no small change.
  std::vector<Table> efficiency;
  /// By country, the exact changes in per cent.
  std::vector<double> real_wage, real_income;
};
StaticEffects static_effects(const Solution& solution);
std::string static_csv(const Solution& solution);

}  // namespace dyntrade::sectors
