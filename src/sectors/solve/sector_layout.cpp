#include "sectors/solve/sector_layout.hpp"

#include <vector>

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

/// One rank's part of a table [year, country × row], as a matrix [year, own country × row].
template <class AnyTable>
auto block_of(AnyTable& table, const Layout& layout, int rank, int rows) {
  const int across = layout.grid.across_countries().size();
  const Slice countries = split_evenly(layout.all_countries, across, rank % across);
  const Slice years = split_evenly(layout.all_years, layout.grid.across_years().size(), rank / across);
  using Whole = Eigen::Map<std::conditional_t<std::is_const_v<AnyTable>, const Matrix, Matrix>>;
  return Whole(table.values().data(), table.rows(), table.columns())
      .block(years.first, countries.first * rows, years.count, countries.count * rows);
}

}  // namespace

Layout::Layout(const RankGrid& rank_grid, int country_count, int sector_count, int year_count)
    : grid(rank_grid),
      all_countries(country_count),
      sectors(sector_count),
      all_years(year_count),
      countries(split_evenly(country_count, grid.across_countries().size(), grid.across_countries().rank())),
      years(split_evenly(year_count, grid.across_years().size(), grid.across_years().rank())) {}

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

Table Layout::gather(const double* local, int rows) const {
  const Communicator& ranks = grid.all();
  if (!ranks.is_root()) {
    MPI_Send(local, countries.count * rows * years.count, MPI_DOUBLE, 0, 0, ranks.handle());
    return {};
  }
  Table table(all_years, all_countries * rows);
  Buffer received;
  for (int rank = 0; rank < ranks.size(); ++rank) {
    auto block = block_of(table, *this, rank, rows);
    if (rank > 0) {
      received.resize(block.size());
      MPI_Recv(received.data(), static_cast<int>(block.size()), MPI_DOUBLE, rank, 0, ranks.handle(), MPI_STATUS_IGNORE);
    }
    block = Eigen::Map<const Eigen::MatrixXd>(rank == 0 ? local : received.data(), block.rows(), block.cols());
  }
  return table;
}

Buffer Layout::scatter(const Table& on_root, int rows) const {
  const Communicator& ranks = grid.all();
  Buffer local(static_cast<std::size_t>(countries.count) * rows * years.count);
  if (!ranks.is_root()) {
    MPI_Recv(local.data(), static_cast<int>(local.size()), MPI_DOUBLE, 0, 0, ranks.handle(), MPI_STATUS_IGNORE);
    return local;
  }
  Buffer sent;
  for (int rank = 0; rank < ranks.size(); ++rank) {
    const auto block = block_of(on_root, *this, rank, rows);
    if (rank > 0) sent.resize(block.size());
    Eigen::Map<Eigen::MatrixXd>(rank == 0 ? local.data() : sent.data(), block.rows(), block.cols()) = block;
    if (rank > 0) MPI_Send(sent.data(), static_cast<int>(sent.size()), MPI_DOUBLE, rank, 0, ranks.handle());
  }
  return local;
}

}  // namespace dyntrade::sectors
