#include "parallel/spread.hpp"

#include <array>
#include <cstdint>
#include <numeric>

namespace dyntrade {
namespace {

constexpr int slab_tag = 3;
constexpr std::size_t slab_bytes = std::size_t{1} << 20;

struct Holding {
  Block held, wanted;
  int all_rows = 0;
};

/// For one call of MPI_Alltoallw: where, in this rank's block, lies what it shares with each rank.
class Overlaps {
 public:
  Overlaps(Block own, const std::vector<Holding>& all, Block Holding::*theirs)
      : counts(all.size()), types(all.size(), MPI_DOUBLE) {
    for (std::size_t rank = 0; rank < all.size(); ++rank) {
      const Slice rows = own.rows.overlap((all[rank].*theirs).rows);
      const Slice columns = own.columns.overlap((all[rank].*theirs).columns);
      if (rows.count == 0 || columns.count == 0) continue;
      const std::array sizes{own.rows.count, own.columns.count}, shared{rows.count, columns.count},
          starts{rows.first - own.rows.first, columns.first - own.columns.first};
      MPI_Type_create_subarray(2, sizes.data(), shared.data(), starts.data(), MPI_ORDER_C, MPI_DOUBLE, &types[rank]);
      MPI_Type_commit(&types[rank]);
      counts[rank] = 1;
    }
  }
  Overlaps(const Overlaps&) = delete;
  Overlaps& operator=(const Overlaps&) = delete;
  ~Overlaps() {
    for (std::size_t rank = 0; rank < types.size(); ++rank) {
      if (counts[rank] > 0) MPI_Type_free(&types[rank]);
    }
  }

  std::vector<int> counts;
  std::vector<MPI_Datatype> types;
};

/// Calls `move(rank, first, count)` on rank 0 for each slab of the other ranks' items, and on those for their own.
void for_each_slab(const Communicator& ranks, std::uint64_t own, std::size_t item_bytes,
                   const std::function<void(int rank, std::size_t first, std::size_t count)>& move) {
  if (ranks.size() == 1) return;
  std::vector<std::uint64_t> lengths(ranks.size());
  lengths[ranks.rank()] = own;
  MPI_Gather(&own, 1, MPI_UINT64_T, lengths.data(), 1, MPI_UINT64_T, 0, ranks.handle());
  const std::size_t slab = slab_bytes / item_bytes;
  for (int rank = 1; rank < ranks.size(); ++rank) {
    for (std::size_t first = 0; first < lengths[rank]; first += slab)
      move(rank, first, std::min<std::size_t>(slab, lengths[rank] - first));
  }
}

template <class Items, class Take>
void pass_items_to_root(const Communicator& ranks, Items own, const Take& take) {
  using Item = typename Items::value_type;
  if (ranks.is_root()) take(own);
  std::vector<Item> slab;
  for_each_slab(ranks, own.size(), sizeof(Item), [&](int rank, std::size_t first, std::size_t count) {
    const auto bytes = static_cast<int>(count * sizeof(Item));
    if (!ranks.is_root()) {
      // This kind of send waits for its turn, so slabs do not pile up inside rank 0's MPI.
      MPI_Ssend(own.data() + first, bytes, MPI_BYTE, 0, slab_tag, ranks.handle());
      return;
    }
    slab.resize(count);
    MPI_Recv(slab.data(), bytes, MPI_BYTE, rank, slab_tag, ranks.handle(), MPI_STATUS_IGNORE);
    take(Items(slab.data(), count));
  });
}

std::vector<double> one_for_each_row(const Communicator& holders, const Table& own,
                                     const std::function<double(int)>& of_row) {
  std::vector<double> values(own.rows());
  for (const int row : own.held()) values[row] = of_row(row);
  holders.sum(values);
  return values;
}

}  // namespace

Table fetch_block(const Communicator& holders, const Table& own, int first_column, Block wanted) {
  if (holders.size() == 1) {
    Table block = Table::part(own.rows(), wanted.columns.count, wanted.rows);
    for (const int row : wanted.rows)
      std::copy_n(own.row(row).begin() + (wanted.columns.first - first_column), block.columns(),
                  block.row(row).begin());
    return block;
  }
  const Holding mine{{own.held(), {first_column, own.columns()}}, wanted, own.rows()};
  std::vector<Holding> all(holders.size());
  MPI_Allgather(&mine, sizeof mine, MPI_BYTE, all.data(), sizeof mine, MPI_BYTE, holders.handle());
  Table block = Table::part(std::ranges::max(all, {}, &Holding::all_rows).all_rows, wanted.columns.count, wanted.rows);
  const Overlaps sent(mine.held, all, &Holding::wanted), received(wanted, all, &Holding::held);
  const std::vector<int> no_offsets(all.size());
  // MPI takes two null buffers for one and the same, which it refuses.
  std::array<double, 2> spare{};
  MPI_Alltoallw(own.empty() ? spare.data() : own.values().data(), sent.counts.data(), no_offsets.data(),
                sent.types.data(), block.empty() ? &spare[1] : block.values().data(), received.counts.data(),
                no_offsets.data(), received.types.data(), holders.handle());
  return block;
}

Table fetch_rows(const Communicator& holders, const Table& own, Slice wanted) {
  std::array<double, 2> shape{1.0 * own.rows(), 1.0 * own.columns()};
  holders.max(shape);
  return fetch_block(holders, own, 0,
                     {wanted.overlap({0, static_cast<int>(shape[0])}), {0, static_cast<int>(shape[1])}});
}

std::vector<Table> fetch_rows(const Communicator& holders, const std::vector<Table>& own, Slice wanted) {
  std::vector<Table> fetched;
  fetched.reserve(own.size());
  for (const Table& table : own) fetched.push_back(fetch_rows(holders, table, wanted));
  return fetched;
}

std::vector<Table> fetch_tables(const Communicator& holders, const std::vector<Table>& own, Slice wanted) {
  constexpr Slice every_row{0, INT32_MAX};
  std::vector<Table> fetched;
  fetched.reserve(own.size());
  for (int k = 0; k < std::ssize(own); ++k)
    fetched.push_back(fetch_rows(holders, own[k], wanted.contains(k) ? every_row : Slice{}));
  return fetched;
}

Table transposed(const Communicator& holders, const Table& own) {
  const Table columns = fetch_block(holders, own, 0, {{0, own.rows()}, own.held()});
  Table result = Table::like(own);
  for (const int i : own.held()) {
    for (int j = 0; j < own.columns(); ++j) result(i, j) = columns(j, i - own.held().first);
  }
  return result;
}

void combine(const Communicator& holders, WeightedMean& mean) {
  std::array sums{mean.weighted_sum, mean.weight, mean.sum, mean.count};
  std::array extremes{-mean.lowest, mean.highest};
  holders.sum(sums);
  holders.max(extremes);
  mean = {sums[0], sums[1], sums[2], sums[3], -extremes[0], extremes[1]};
}

int holder_of(const Communicator& holders, const Table& own, int row) {
  return static_cast<int>(holders.max(own.held().contains(row) ? holders.rank() : 0));
}

std::vector<double> shared_row(const Communicator& holders, const Table& own, int row) {
  std::vector<double> values(own.columns());
  if (own.held().contains(row)) std::ranges::copy(own.row(row), values.begin());
  holders.broadcast(std::span(values), holder_of(holders, own, row));
  return values;
}

std::vector<double> diagonal(const Communicator& holders, const Table& own) {
  return one_for_each_row(holders, own, [&](int row) { return own(row, row); });
}

std::vector<double> row_sums(const Communicator& holders, const Table& own) {
  return one_for_each_row(holders, own, [&](int row) { return std::reduce(own.row(row).begin(), own.row(row).end()); });
}

void pass_to_root(const Communicator& ranks, std::span<const double> own,
                  const std::function<void(std::span<const double>)>& take) {
  pass_items_to_root(ranks, own, take);
}

void pass_to_root(const Communicator& ranks, std::string_view own, const std::function<void(std::string_view)>& take) {
  pass_items_to_root(ranks, own, take);
}

void pass_from_root(const Communicator& ranks, std::span<double> own,
                    const std::function<void(std::span<double>)>& fill) {
  if (ranks.is_root()) fill(own);
  std::vector<double> slab;
  for_each_slab(ranks, own.size(), sizeof(double), [&](int rank, std::size_t first, std::size_t count) {
    if (!ranks.is_root()) {
      MPI_Recv(&own[first], static_cast<int>(count), MPI_DOUBLE, 0, slab_tag, ranks.handle(), MPI_STATUS_IGNORE);
      return;
    }
    slab.resize(count);
    fill(slab);
    MPI_Send(slab.data(), static_cast<int>(count), MPI_DOUBLE, rank, slab_tag, ranks.handle());
  });
}

}  // namespace dyntrade
