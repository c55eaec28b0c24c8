#pragma once

#include <vector>

#include "sectors/engine/layout.hpp"

namespace dyntrade::sectors {

/// Solves A_t x_t−1 + B_t x_t + C_t x_t+1 = r_t over all years, for each of some economies, as a banded system. The
/// ranks that share the years of those economies deal them out among themselves, so each is solved whole, and exactly.
/// Both methods are collective among those ranks.
class PathSolver {
 public:
  /// It refers to the layout, which must outlive it.
  PathSolver(const Layout& layout, int economies, int unknowns);

  /// `slopes` is [economy, equation × (A, B, C) × unknown, own year].
  void factor(const Stack& slopes);
  /// Replaces r by x, which are [economy, unknown, own year].
  void solve(Stack& values, bool transposed);

 private:
  int band_rows() const { return 2 * below_ + above_ + 1; }

  const Layout& layout_;
  int unknowns_;
  Slice own_;
  /// How far an equation reaches on either side of the diagonal.
  int below_ = 0, above_ = 0;
  /// LAPACK's factors, by own economy.
  Buffer bands_;
  std::vector<int> pivots_;
};

}  // namespace dyntrade::sectors
