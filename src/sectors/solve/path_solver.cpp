#include "sectors/solve/path_solver.hpp"

#include <lapacke.h>

namespace dyntrade::sectors {
namespace {

constexpr int per_year = unknown::count;
/// The two stocks, and the two Euler equations, come last in their years.
constexpr int linked = PathSolver::width - per_year;
constexpr int first_linked = per_year - linked;
static_assert(unknown::capital == first_linked && equation::investment == first_linked);
/// How far a row reaches on either side of the diagonal, and the rows of storage that pivoting then needs.
constexpr int reach = per_year - 1 + linked;
constexpr int band_rows = 3 * reach + 1;

}  // namespace

PathSolver::PathSolver(const Layout& layout, int economies)
    : layout_(layout),
      economies_(economies),
      own_(split_evenly(economies, layout.grid.across_years().size(), layout.grid.across_years().rank())),
      bands_(static_cast<std::size_t>(own_.count) * layout.all_years * per_year * band_rows),
      pivots_(static_cast<std::size_t>(own_.count) * layout.all_years * per_year) {}

void PathSolver::exchange(Direction direction, const double* from, double* to, int size) const {
  const Communicator& ranks = layout_.grid.across_years();
  const bool outward = direction == Direction::to_whole_paths;
  for (int distance = 0; distance < ranks.size(); ++distance) {
    const int receiver = (ranks.rank() + distance) % ranks.size();
    const int sender = (ranks.rank() + ranks.size() - distance) % ranks.size();
    // A message is one rank's economies in another's years. Among own years it lies in one piece.
    const Slice economies = split_evenly(economies_, ranks.size(), outward ? receiver : sender);
    const Slice years = split_evenly(layout_.all_years, ranks.size(), outward ? sender : receiver);
    const int year_length = layout_.years.count * size;
    MPI_Datatype within_paths = MPI_DATATYPE_NULL;
    MPI_Type_vector(own_.count, years.count * size, layout_.all_years * size, MPI_DOUBLE, &within_paths);
    MPI_Type_commit(&within_paths);
    const std::ptrdiff_t in_years = static_cast<std::ptrdiff_t>(economies.first) * year_length;
    const std::ptrdiff_t in_paths = own_.count == 0 ? 0 : static_cast<std::ptrdiff_t>(years.first) * size;
    if (outward) {
      MPI_Sendrecv(from + in_years, economies.count * year_length, MPI_DOUBLE, receiver, 0, to + in_paths, 1,
                   within_paths, sender, 0, ranks.handle(), MPI_STATUS_IGNORE);
    } else {
      MPI_Sendrecv(from + in_paths, 1, within_paths, receiver, 0, to + in_years, economies.count * year_length,
                   MPI_DOUBLE, sender, 0, ranks.handle(), MPI_STATUS_IGNORE);
    }
    MPI_Type_free(&within_paths);
  }
}

void PathSolver::factor(const std::vector<YearMatrix>& years) {
  const int horizon = layout_.all_years;
  const int size = horizon * per_year;
  std::vector<YearMatrix> gathered;
  const bool is_split = layout_.years.count < horizon;
  if (is_split) {
    gathered.resize(static_cast<std::size_t>(own_.count) * horizon);
    exchange(Direction::to_whole_paths, reinterpret_cast<const double*>(years.data()),
             reinterpret_cast<double*>(gathered.data()), width * width);
  }
  const YearMatrix* year = (is_split ? gathered : years).data();
  for (std::ptrdiff_t economy = 0; economy < own_.count; ++economy) {
    Eigen::Map<Eigen::MatrixXd> band(bands_.data() + economy * size * band_rows, band_rows, size);
    band.setZero();
    for (int t = 0; t < horizon; ++t, ++year) {
      const int first = t * per_year;
      // The first year's stocks are given, and it has no year before it.
      const int end = t == 0 ? per_year : width;
      const auto place = [&](int index) { return index < per_year ? first + index : first + index - width; };
      for (int column = 0; column < end; ++column) {
        for (int row = 0; row < end; ++row) {
          band(2 * reach + place(row) - place(column), place(column)) +=
              (row < per_year ? 1 : -1) * (*year)(row, column);
        }
      }
    }
    LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, size, size, reach, reach, band.data(), band_rows,
                        pivots_.data() + economy * size);
  }
}

void PathSolver::solve(std::vector<YearVector>& years) {
  const int horizon = layout_.all_years;
  const int size = horizon * per_year;
  std::vector<YearVector> gathered;
  const bool is_split = layout_.years.count < horizon;
  if (is_split) {
    gathered.resize(static_cast<std::size_t>(own_.count) * horizon);
    exchange(Direction::to_whole_paths, reinterpret_cast<const double*>(years.data()),
             reinterpret_cast<double*>(gathered.data()), width);
  }
  Eigen::Matrix<double, per_year, Eigen::Dynamic> path(per_year, horizon);
  for (std::ptrdiff_t economy = 0; economy < own_.count; ++economy) {
    YearVector* year = (is_split ? gathered : years).data() + economy * horizon;
    for (int t = 0; t < horizon; ++t) {
      path.col(t) = year[t].head<per_year>();
      if (t > 0) path.col(t - 1).tail<linked>() += year[t].tail<linked>();
    }
    LAPACKE_dgbtrs_work(LAPACK_COL_MAJOR, 'N', size, reach, reach, 1, bands_.data() + economy * size * band_rows,
                        band_rows, pivots_.data() + economy * size, path.data(), size);
    year[0].tail<linked>().setZero();
    for (int t = 0; t < horizon; ++t) {
      year[t].head<per_year>() = path.col(t);
      if (t > 0) year[t].tail<linked>() = path.col(t - 1).tail<linked>();
    }
  }
  if (is_split)
    exchange(Direction::to_own_years, reinterpret_cast<const double*>(gathered.data()),
             reinterpret_cast<double*>(years.data()), width);
}

}  // namespace dyntrade::sectors
