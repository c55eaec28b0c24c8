#pragma once

#include "sectors/engine/formula_system.hpp"
#include "sectors/solve/world_sums.hpp"

namespace dyntrade::sectors {

/// What countries pay each other, route by route. The equations need only sums of it, and say here what it is made of,
/// for thin_trade.hpp.
struct ForeignPayments {
  /// Importer i pays exporter j the sum over sectors of w_ijs supply_js demand_is, where w is the sum of the tables,
  /// times the supplier weight if the formulas have those.
  std::vector<Routes> tables;
  Value supply, demand;
  Value gdp, transfers;
  /// Of each budget in the log of the country's own GDP, as the preconditioner alone sees it.
  double assumed_slope = 0;

  /// A term for the budget that is always 0, but has that slope. It refers to this object.
  Value assumed_term(const Value& log_gdp) const;
  /// The nodes that the system must keep.
  std::vector<int> kept() const;

  using UseYear = std::function<void(int year, const Matrix& payments)>;
  /// Collective among the ranks that share years. For some of this rank's years, in order, the payments for goods at
  /// the point last evaluated, [own importer, exporter].
  void for_goods(const FormulaSystem& system, const std::vector<int>& years, const UseYear& use) const;
};

}  // namespace dyntrade::sectors
