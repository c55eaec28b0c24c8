#include "sectors/engine/path_solver.hpp"

#include <lapacke.h>

namespace dyntrade::sectors {
namespace {

/// What LAPACK's dgbtrf leaves. Its own solve calls BLAS for every row, which takes four times as long on a narrow
/// band.
struct BandFactors {
  const double* entries;
  const int* pivots;
  int size, below, above;

  /// Column k, from the diagonal: the multipliers of L follow, and the entries of U come before.
  const double* column(int k) const { return entries + std::ptrdiff_t{k} * (2 * below + above + 1) + below + above; }

  void solve(double* x) const {
    for (int k = 0; k < size; ++k) {
      std::swap(x[k], x[pivots[k] - 1]);
      const double value = x[k];
      for (int step = 1; step <= std::min(below, size - 1 - k); ++step) x[k + step] -= column(k)[step] * value;
    }
    for (int k = size - 1; k >= 0; --k) {
      const double value = x[k] *= 1 / *column(k);
      for (int step = 1; step <= std::min(below + above, k); ++step) x[k - step] -= column(k)[-step] * value;
    }
  }

  void solve_transposed(double* x) const {
    for (int k = 0; k < size; ++k) {
      double value = x[k];
      for (int step = std::min(below + above, k); step > 0; --step) value -= column(k)[-step] * x[k - step];
      x[k] = value * (1 / *column(k));
    }
    for (int k = size - 1; k >= 0; --k) {
      double value = x[k];
      for (int step = std::min(below, size - 1 - k); step > 0; --step) value -= column(k)[step] * x[k + step];
      x[k] = value;
      std::swap(x[k], x[pivots[k] - 1]);
    }
  }
};

}  // namespace

PathSolver::PathSolver(const Layout& layout, int economies, int unknowns)
    : layout_(layout),
      unknowns_(unknowns),
      own_(layout.grid.across_years().own_part(economies)),
      pivots_(static_cast<std::size_t>(own_.count) * layout.all_years * unknowns) {}

void PathSolver::factor(const Stack& slopes) {
  const int horizon = layout_.all_years, size = horizon * unknowns_;
  const Stack gathered(layout_.splits_years() ? own_.count : 0, slopes.rows, horizon);
  if (layout_.splits_years()) layout_.exchange(Layout::Direction::to_whole_paths, slopes, gathered);
  const Array& paths = layout_.splits_years() ? gathered : slopes;
  // A slope's column counts from the first unknown of its own year.
  const auto equation_of = [&](int slope) { return slope / (3 * unknowns_); };
  const auto column_of = [&](int slope) { return slope % (3 * unknowns_) - unknowns_; };
  std::vector<int> in_use;
  below_ = above_ = 0;
  for (int slope = 0; slope < paths.rows; ++slope) {
    bool is_zero = true;
    for (int economy = 0; economy < own_.count && is_zero; ++economy)
      is_zero = (paths.of_country(economy).row(slope) == 0).all();
    if (is_zero) continue;
    in_use.push_back(slope);
    below_ = std::max(below_, equation_of(slope) - column_of(slope));
    above_ = std::max(above_, column_of(slope) - equation_of(slope));
  }
  bands_.resize(static_cast<std::size_t>(own_.count) * size * band_rows());
  for (int economy = 0; economy < own_.count; ++economy) {
    const std::ptrdiff_t start = std::ptrdiff_t{economy} * size;
    Eigen::Map<Eigen::MatrixXd> band(bands_.data() + start * band_rows(), band_rows(), size);
    band.setZero();
    for (const int slope : in_use) {
      const int offset = column_of(slope), band_row = below_ + above_ + equation_of(slope) - offset;
      const auto by_year = paths.of_country(economy).row(slope);
      for (int t = offset < 0 ? 1 : 0; t < (offset < unknowns_ ? horizon : horizon - 1); ++t)
        band(band_row, t * unknowns_ + offset) = by_year[t];
    }
    LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, size, size, below_, above_, band.data(), band_rows(), pivots_.data() + start);
  }
}

void PathSolver::solve(Stack& values, bool transposed) {
  const int horizon = layout_.all_years, size = horizon * unknowns_;
  const Stack gathered(layout_.splits_years() ? own_.count : 0, unknowns_, horizon);
  if (layout_.splits_years()) layout_.exchange(Layout::Direction::to_whole_paths, values, gathered);
  Eigen::MatrixXd year_by_year(unknowns_, horizon);
  for (int economy = 0; economy < own_.count; ++economy) {
    const std::ptrdiff_t start = std::ptrdiff_t{economy} * size;
    Eigen::Map<Matrix> path((layout_.splits_years() ? gathered : values).data + start, unknowns_, horizon);
    year_by_year = path;
    const BandFactors factors{bands_.data() + start * band_rows(), pivots_.data() + start, size, below_, above_};
    transposed ? factors.solve_transposed(year_by_year.data()) : factors.solve(year_by_year.data());
    path = year_by_year;
  }
  if (layout_.splits_years()) layout_.exchange(Layout::Direction::to_own_years, gathered, values);
}

}  // namespace dyntrade::sectors
