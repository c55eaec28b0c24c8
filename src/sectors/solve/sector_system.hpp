#pragma once

#include "dynamics/solve/solver.hpp"
#include "sectors/engine/formula_system.hpp"
#include "sectors/solve/foreign_payments.hpp"
#include "sectors/solve/route_tables.hpp"

namespace dyntrade::sectors {

/// The trade shares of some importers that this rank holds.
RouteMatrices benchmark_weights(const SectorEconomy& benchmark, Slice importers);

/// The equations of sectors/equations.cpp for one Problem, on a grid of ranks. It has its own copy of all that it
/// needs, so it may outlive the problem, the economy and the solve.
class SectorSystem : public FormulaSystem {
 public:
  /// A path's vectors are most of the memory of a solve, and few Newton steps need more iterations than this.
  static constexpr int path_basis = 12;

  /// Collective over the grid. `inherited` has the supplier weights before the first year, unless they are the
  /// benchmark's.
  SectorSystem(const RankGrid& grid, const Problem& problem, RouteMatrices inherited = {});

  int krylov_basis() const override { return layout().all_years > 1 ? path_basis : 60; }
  bool refine() override;
  std::string describe_worst(const double* error) const override;

  /// At the point last evaluated, the largest numeraire term on this rank. Walras' law makes it zero at a solution.
  double largest_numeraire() const;
  /// Collective. What the equations report at `x`, for this rank's countries and years.
  OwnLevels levels_at(const double* x) const;
  /// Collective. At the point last evaluated, the supplier weights that a year of the path starts with; or none,
  /// without that friction.
  RouteMatrices supplier_weights_before(int year) const;

  const Problem& problem() const { return problem_; }
  ForeignPayments& foreign_payments() { return foreign_; }
  const ForeignPayments& foreign_payments() const { return foreign_; }

 private:
  Economy economy_;
  std::vector<double> initial_gdp_;
  Problem problem_;
  ForeignPayments foreign_;
  bool is_refined_ = false;
};

}  // namespace dyntrade::sectors
