#include "sectors/solve/sector_layout.hpp"

#include <vector>

#include "parallel/spread.hpp"

namespace dyntrade::sectors {
namespace {

struct Pieces {
  std::vector<int> counts, starts;
};

Pieces pieces_by_country(const Layout& layout, int rows) {
  Pieces pieces;
  const int ranks = layout.grid.across_countries().size();
  for (int rank = 0; rank < ranks; ++rank) {
    const Slice theirs = split_evenly(layout.all_countries, ranks, rank);
    pieces.counts.push_back(theirs.count * rows * layout.years.count);
    pieces.starts.push_back(theirs.first * rows * layout.years.count);
  }
  return pieces;
}

}  // namespace

Layout::Layout(const RankGrid& rank_grid, int country_count, int sector_count, int year_count)
    : grid(rank_grid),
      all_countries(country_count),
      sectors(sector_count),
      all_years(year_count),
      countries(grid.across_countries().own_part(country_count)),
      years(grid.across_years().own_part(year_count)) {}

void Layout::share_with_all(Stack& world) const {
  if (grid.across_countries().size() == 1) return;
  const Pieces pieces = pieces_by_country(*this, world.rows());
  MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DOUBLE, world.data(), pieces.counts.data(), pieces.starts.data(), MPI_DOUBLE,
                 grid.across_countries().handle());
}

void Layout::sum_to_owners(Stack& world) const {
  const Communicator& ranks = grid.across_countries();
  if (ranks.size() == 1) return;
  const Pieces pieces = pieces_by_country(*this, world.rows());
  const int own = pieces.counts[ranks.rank()];
  Buffer received(own);
  // In pairs, because MPI's own reduction copies the whole array several times.
  for (int distance = 1; distance < ranks.size(); ++distance) {
    const int to = (ranks.rank() + distance) % ranks.size();
    const int from = (ranks.rank() + ranks.size() - distance) % ranks.size();
    MPI_Sendrecv(world.data() + pieces.starts[to], pieces.counts[to], MPI_DOUBLE, to, 0, received.data(), own,
                 MPI_DOUBLE, from, 0, ranks.handle(), MPI_STATUS_IGNORE);
    Eigen::Map<Eigen::ArrayXd>(world.data() + pieces.starts[ranks.rank()], own) +=
        Eigen::Map<Eigen::ArrayXd>(received.data(), own);
  }
}

Table Layout::own_table(const double* local, int rows) const {
  Table own = Table::part(all_years, countries.count * rows, years);
  Eigen::Map<Matrix>(own.values().data(), years.count, own.columns()) =
      Eigen::Map<const Eigen::MatrixXd>(local, years.count, own.columns());
  return own;
}

Table Layout::gather_unknowns(const double* local) const {
  return fetch_block(grid.all(), own_table(local, unknowns()), countries.first * unknowns(),
                     {grid.all().own_part(all_years), {0, all_countries * unknowns()}});
}

Buffer Layout::scatter_unknowns(const Table& part) const {
  const Table own = fetch_block(grid.all(), part, 0, {years, countries.widened(unknowns())});
  Buffer local(size());
  Eigen::Map<Eigen::MatrixXd>(local.data(), years.count, own.columns()) =
      Eigen::Map<const Matrix>(own.values().data(), years.count, own.columns());
  return local;
}

}  // namespace dyntrade::sectors
