// Tables whose rows the ranks hold between them, against the same table kept whole.

#include "parallel/spread.hpp"

#include <numeric>
#include <random>

#include <catch2/catch.hpp>

#include "base/error.hpp"

namespace dyntrade::test {
namespace {

double entry(int row, int column) { return 1000.0 * row + column; }

Table numbered(int rows, Block block) {
  Table part = Table::part(rows, block.columns.count, block.rows);
  for (const int row : block.rows) {
    for (const int column : block.columns) part(row, column - block.columns.first) = entry(row, column);
  }
  return part;
}

Slice any_run(std::mt19937& engine, int total) {
  const int first = static_cast<int>(engine() % total);
  return {first, static_cast<int>(engine() % (total - first + 1))};
}

TEST_CASE("every rank gets the block that it asks for, however the table is held", "[spread]") {
  const Communicator ranks = Communicator::world();
  const int seed = GENERATE(range(0, 24));
  const int rows = 1 + seed % 7, columns = 1 + seed % 5;
  const int across = seed % 2 == 0 ? 1 : ranks.size() % 2 == 0 ? 2 : ranks.size();
  const Block held{split_evenly(rows, ranks.size() / across, ranks.rank() / across),
                   split_evenly(columns, across, ranks.rank() % across)};
  std::mt19937 engine(100 * seed + ranks.rank());
  const Block wanted{any_run(engine, rows), any_run(engine, columns)};
  CHECK(fetch_block(ranks, numbered(rows, held), held.columns.first, wanted) == numbered(rows, wanted));

  const Table on_root = ranks.is_root() ? numbered(rows, {{0, rows}, {0, columns}}) : Table{};
  CHECK(fetch_rows(ranks, on_root, {1, 99}) == numbered(rows, {Slice{1, 99}.overlap({0, rows}), {0, columns}}));
}

TEST_CASE("a spread table has the transpose, diagonal, rows and sums of the whole one", "[spread]") {
  const Communicator ranks = Communicator::world();
  const int size = GENERATE(1, 2, 7);
  const Table own = numbered(size, {ranks.own_part(size), {0, size}}), turned = transposed(ranks, own);
  const std::vector<double> middle = diagonal(ranks, own), sums = row_sums(ranks, own),
                            last = shared_row(ranks, own, size - 1);
  CHECK(turned.held() == own.held());
  for (int i = 0; i < size; ++i) {
    CHECK(middle[i] == entry(i, i));
    CHECK(last[i] == entry(size - 1, i));
    CHECK(sums[i] == size * (entry(i, 0) + entry(i, size - 1)) / 2);
    for (const int row : own.held()) CHECK(turned(row, i) == entry(i, row));
  }
}

TEST_CASE("values pass through rank 0 in order, and in slabs smaller than a rank's part", "[spread]") {
  const Communicator ranks = Communicator::world();
  // Rank 1 holds nothing.
  const std::size_t large = 300'000, before = large * std::max(0, ranks.rank() - (ranks.rank() > 1 ? 1 : 0));
  std::vector<double> own(ranks.rank() == 1 ? 0 : large), expected(own.size());
  std::iota(expected.begin(), expected.end(), static_cast<double>(before));
  double next = 0;
  pass_from_root(ranks, own, [&](std::span<double> slab) {
    for (double& value : slab) value = next++;
  });
  CHECK(own == expected);

  double count = 0, out_of_order = 0;
  pass_to_root(ranks, own, [&](std::span<const double> slab) {
    CHECK((count == 0 || slab.size() < large / 2));
    for (const double value : slab) out_of_order += value == count++ ? 0 : 1;
  });
  CHECK(count == next);
  CHECK(out_of_order == 0);
}

TEST_CASE("a fault on any rank is thrown on all, and the lowest rank's counts", "[spread]") {
  const Communicator ranks = Communicator::world();
  const int lowest = ranks.size() / 2;
  CHECK_THROWS_MATCHES(ranks.on_each([&] {
    if (ranks.rank() >= lowest) throw NoSolution(std::to_string(ranks.rank()));
  }),
                       NoSolution, Catch::Predicate<NoSolution>([&](const NoSolution& fault) {
                         return fault.what() == std::to_string(lowest);
                       }));

  int done = 0;
  const auto write_three_times = [&] {
    RootWork on_root(ranks);
    for (int turn = 0; turn < 3; ++turn) {
      on_root([&] {
        if (++done == 2) throw SystemError("full");
      });
      ranks.barrier();
    }
    on_root.finish();
  };
  CHECK_THROWS_WITH(write_three_times(), "full");
  CHECK(done == (ranks.is_root() ? 2 : 0));
}

}  // namespace
}  // namespace dyntrade::test
