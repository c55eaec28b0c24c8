#pragma once

#include <vector>

#include "growth/solve/stacked_system.hpp"

namespace dyntrade {

/// Two levels: each country alone over all years, then the world as one country. Both are exact whatever the rank
/// grid, so iteration counts do not grow with ranks. Both methods are collective over the grid.
class Preconditioner {
 public:
  explicit Preconditioner(StackedSystem& system);

  /// At the point that the system holds.
  void factor();
  void apply(const double* error, double* step);

 private:
  void prepare_weights();
  /// Runs `pass(block, carried)` on every block. What it carries, `size` numbers a country, goes along the ranks of
  /// years in a pipeline.
  template <class Pass>
  void pipeline(RankGrid::Towards direction, int size, Pass pass);
  /// Adds up `sums_` over lanes and ranks into `totals_`, [all years][entries].
  void reduce(int entries);
  void factor_world();
  void correct_by_world(double* step);

  StackedSystem& system_;
  const Layout& layout_;
  std::vector<Factor, CacheLineAllocator<Factor>> backward_, forward_;
  Buffer bloc_gdp_, bloc_weight_, duties_paid_, carried_, sums_;
  FactorView factors_;
  /// The world's system in LAPACK's band storage; every rank solves all of it.
  std::vector<double> totals_, band_, correction_;
  std::vector<int> pivots_;
  bool world_is_regular_ = false;
};

}  // namespace dyntrade
