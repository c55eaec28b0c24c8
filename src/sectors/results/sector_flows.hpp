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
};
/// `year` is the year whose routes are in force.
SectorFlows flows_of(const Economy& economy, const Timeline& timeline, int year, const Paths& paths, int row,
                     int sector);

RoutesInForce routes_in_force(const Economy& economy, const Timeline& timeline, int year);

void write_flows(const Solution& solution, std::span<const int> years, const AddText& add);

/// Caliendo and Parro's (2015) split of the change in welfare with capital fixed, in per cent of the importer's
/// spending. Both are by sector, [country, partner]; docs/sectors.md has the formulas.
struct StaticEffects {
  std::vector<Table> terms_of_trade, volume_of_trade;
  /// By country, in per cent.
  std::vector<double> real_wage;
};
StaticEffects static_effects(const Solution& solution);
std::string static_csv(const Solution& solution);

}  // namespace dyntrade::sectors
