#include "sectors/engine/layout.hpp"

#include <stdexcept>
#include <string>

#include "parallel/spread.hpp"

namespace dyntrade::sectors {
namespace {

struct Pieces {
  std::vector<int> counts, starts;
};

Pieces pieces_by_country(const Layout& layout, const Stack& world) {
  Pieces pieces;
  const int ranks = layout.grid.across_countries().size();
  for (int rank = 0; rank < ranks; ++rank) {
    const Slice theirs = split_evenly(layout.all_countries, ranks, rank);
    pieces.counts.push_back(theirs.count * world.rows * world.columns);
    pieces.starts.push_back(theirs.first * world.rows * world.columns);
  }
  return pieces;
}

}  // namespace

Layout::Layout(const RankGrid& rank_grid, int country_count, int sector_count, int year_count,
               std::vector<Entry> declared)
    : grid(rank_grid),
      all_countries(country_count),
      sectors(sector_count),
      all_years(year_count),
      countries(grid.across_countries().own_part(country_count)),
      years(grid.across_years().own_part(year_count)),
      unknowns(std::move(declared)) {
  const auto by_sector = static_cast<int>(std::ranges::count(unknowns, true, &Entry::by_sector));
  sector_rows = {0, by_sector * sectors};
  country_rows = {sector_rows.past(), static_cast<int>(unknowns.size()) - by_sector};
}

Slice Layout::rows_of(const std::vector<Entry>& entries, std::string_view name) const {
  Slice of_sectors{sector_rows.first, sectors}, of_country{country_rows.first, 1};
  for (const Entry& entry : entries) {
    Slice& next = entry.by_sector ? of_sectors : of_country;
    if (entry.name == name) return next;
    next.first += next.count;
  }
  throw std::logic_error(std::string(name) + " has not been declared");
}

void Layout::share_with_all(Stack& world) const {
  if (grid.across_countries().size() == 1) return;
  const Pieces pieces = pieces_by_country(*this, world);
  MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DOUBLE, world.data, pieces.counts.data(), pieces.starts.data(), MPI_DOUBLE,
                 grid.across_countries().handle());
}

void Layout::sum_to_owners(Stack& world) const {
  const Communicator& ranks = grid.across_countries();
  if (ranks.size() == 1) return;
  const Pieces pieces = pieces_by_country(*this, world);
  const int own = pieces.counts[ranks.rank()];
  Buffer received(own);
  // In pairs, because MPI's own reduction copies the whole array several times.
  for (int distance = 1; distance < ranks.size(); ++distance) {
    const int to = (ranks.rank() + distance) % ranks.size();
    const int from = (ranks.rank() + ranks.size() - distance) % ranks.size();
    MPI_Sendrecv(world.data + pieces.starts[to], pieces.counts[to], MPI_DOUBLE, to, 0, received.data(), own, MPI_DOUBLE,
                 from, 0, ranks.handle(), MPI_STATUS_IGNORE);
    Eigen::Map<Eigen::ArrayXd>(world.data + pieces.starts[ranks.rank()], own) +=
        Eigen::Map<Eigen::ArrayXd>(received.data(), own);
  }
}

void Layout::exchange(Direction direction, const Array& from, const Array& to) const {
  const Communicator& ranks = grid.across_years();
  const bool outward = direction == Direction::to_whole_paths;
  const int economy_count = (outward ? from : to).countries, own_count = (outward ? to : from).countries;
  const int economy_length = from.rows * years.count;
  for (int distance = 0; distance < ranks.size(); ++distance) {
    const int receiver = (ranks.rank() + distance) % ranks.size();
    const int sender = (ranks.rank() + ranks.size() - distance) % ranks.size();
    // A message is one rank's economies in another's years. Among own years it lies in one piece.
    const Slice economies = split_evenly(economy_count, ranks.size(), outward ? receiver : sender);
    const Slice some_years = split_evenly(all_years, ranks.size(), outward ? sender : receiver);
    MPI_Datatype within_paths = MPI_DATATYPE_NULL;
    MPI_Type_vector(own_count * from.rows, some_years.count, all_years, MPI_DOUBLE, &within_paths);
    MPI_Type_commit(&within_paths);
    const std::ptrdiff_t in_years = static_cast<std::ptrdiff_t>(economies.first) * economy_length;
    const std::ptrdiff_t in_paths = own_count == 0 ? 0 : some_years.first;
    if (outward) {
      MPI_Sendrecv(from.data + in_years, economies.count * economy_length, MPI_DOUBLE, receiver, 0, to.data + in_paths,
                   1, within_paths, sender, 0, ranks.handle(), MPI_STATUS_IGNORE);
    } else {
      MPI_Sendrecv(from.data + in_paths, 1, within_paths, receiver, 0, to.data + in_years,
                   economies.count * economy_length, MPI_DOUBLE, sender, 0, ranks.handle(), MPI_STATUS_IGNORE);
    }
    MPI_Type_free(&within_paths);
  }
}

Table Layout::own_table(const Array& own) const {
  Table table = Table::part(all_years, countries.count * own.rows, years);
  for (int i = 0; i < countries.count; ++i) {
    const View values = own.of_country(i);
    for (int t = 0; t < years.count; ++t) {
      double* const row = &table(years.first + t, i * own.rows);
      for (int r = 0; r < own.rows; ++r) row[r] = values(r, own.columns == 1 ? 0 : t);
    }
  }
  return table;
}

Table Layout::gather_unknowns(const double* local) const {
  return fetch_block(grid.all(), own_table(array(local)), countries.first * rows(),
                     {grid.all().own_part(all_years), {0, all_countries * rows()}});
}

Buffer Layout::scatter_unknowns(const Table& part) const {
  const Table own = fetch_block(grid.all(), part, 0, {years, countries.widened(rows())});
  Buffer local(size());
  Eigen::Map<Eigen::MatrixXd>(local.data(), years.count, own.columns()) =
      Eigen::Map<const Matrix>(own.values().data(), years.count, own.columns());
  return local;
}

}  // namespace dyntrade::sectors
