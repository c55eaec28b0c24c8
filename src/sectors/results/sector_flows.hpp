#pragma once

#include <span>
#include <string>
#include <vector>

#include "dynamics/model/formula_scope.hpp"
#include "dynamics/shocks/timeline.hpp"
#include "dynamics/trade_model.hpp"

// All are collective over the economy's holders, and their tables have the rows of this rank's importers.

namespace dyntrade::sectors {

/// One sector's routes in one year. Tables are [importer, exporter].
struct SectorRoutes {
  /// The iceberg cost over that of the benchmark, which is infinite on a closed route, and the two rates of tax.
  Table cost_changes, tariffs, export_taxes;
};

/// Its trade on them.
struct SectorFlows : SectorRoutes {
  /// What the importer pays before tariffs, and the exporter's share of the importer's spending with tariffs.
  Table values, shares;
};

/// In one row of an equilibrium in which all buyers have the best supplier, such as a steady state. `year` is the year
/// whose routes are in force.
SectorFlows flows_of(const Economy& economy, const Timeline& timeline, int year, const Paths& paths, int row,
                     int sector);

/// The flows along a solution's path, with any frictions. Slow suppliers make them depend on every earlier year, so it
/// is quickest to visit the years in order.
class FlowsByYear {
 public:
  /// It refers to the solution, which must outlive it.
  explicit FlowsByYear(const Solution& solution);

  /// Years count from 1.
  void go_to(int year);
  /// These two are for that year, and are not collective. The formulas last until the next go_to.
  SectorFlows of(int sector) const;
  FormulaScope formulas(int sector) const;

 private:
  void enter(int year);

  const Solution& solution_;
  const SectorEconomy& benchmark_;
  Timeline timeline_;
  int year_ = 0;
  Paths equilibrium_;
  /// By sector. The suppliers' weights of the year before are kept only under that friction.
  std::vector<SectorRoutes> routes_;
  std::vector<Table> last_weights_;
};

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
  /// By country, a fourth term: the change in the transfer, which only the deficit rule "own" moves in a small shock.
  std::vector<double> transfers;
};
StaticEffects static_effects(const Solution& solution);
std::string static_csv(const Solution& solution);

}  // namespace dyntrade::sectors
