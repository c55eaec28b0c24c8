#pragma once

#include <vector>

#include "sectors/solve/sector_layout.hpp"

namespace dyntrade::sectors {

/// Solves the linear equations that link the years of an economy, once its sectors have been eliminated.
///
/// A year's variables are its five unknowns and then the capital and assets that it starts with. Its rows are its five
/// equations, and then its sides of the two Euler equations of the year before, which are subtracted there. The whole
/// path is a banded system. The ranks that share the years of some economies deal those economies out among
/// themselves, so each is solved whole, and exactly.
class PathSolver {
 public:
  static constexpr int width = unknown::count + 2;
  using YearMatrix = Eigen::Matrix<double, width, width>;
  using YearVector = Eigen::Matrix<double, width, 1>;

  PathSolver(const Layout& layout, int economies);

  /// Both are collective among the ranks that share countries. Their arguments are [economy][own year].
  void factor(const std::vector<YearMatrix>& years);
  /// Takes the right-hand sides of the five equations and the constants of the other two rows, and leaves the
  /// variables.
  void solve(std::vector<YearVector>& years);

 private:
  /// Between [economy][own year] and [own economy][year], for items of `size` doubles.
  enum class Direction { to_whole_paths, to_own_years };
  void exchange(Direction direction, const double* from, double* to, int size) const;

  const Layout& layout_;
  int economies_;
  Slice own_;
  /// LAPACK's factors, by own economy.
  Buffer bands_;
  std::vector<int> pivots_;
};

}  // namespace dyntrade::sectors
