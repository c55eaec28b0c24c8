#pragma once

// Tables that are too large to keep on every rank. The ranks that share one are its holders. Each holds a run of its
// rows (Table::part), which may be empty. The runs do not overlap, and follow each other in the order of the ranks.
// A whole table is the case of one holder, for which nothing here calls MPI. Every function is collective.

#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "base/table.hpp"
#include "base/weighted_mean.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade {

struct Block {
  Slice rows, columns;
};

/// Gives each rank the block that it asks for, as a part whose columns count from the block's first. Here a rank may
/// also hold only some columns, which begin at `first_column`. One that holds nothing may pass an empty Table.
Table fetch_block(const Communicator& holders, const Table& own, int first_column, Block wanted);
/// The same for whole rows, of which any past the table's end are left out.
Table fetch_rows(const Communicator& holders, const Table& own, Slice wanted);
/// The same for each of several tables.
std::vector<Table> fetch_rows(const Communicator& holders, const std::vector<Table>& own, Slice wanted);
/// For a list of tables each of which has one holder. Those that are not wanted keep only their shape.
std::vector<Table> fetch_tables(const Communicator& holders, const std::vector<Table>& own, Slice wanted);

/// The same rows of the transpose of a square table.
Table transposed(const Communicator& holders, const Table& own);

/// These three give their result to every rank.
std::vector<double> shared_row(const Communicator& holders, const Table& own, int row);
std::vector<double> diagonal(const Communicator& holders, const Table& own);
std::vector<double> row_sums(const Communicator& holders, const Table& own);

/// Makes it the mean of what every rank has added.
void combine(const Communicator& holders, WeightedMean& mean);

/// The rank that holds a row.
int holder_of(const Communicator& holders, const Table& own, int row);

/// Rank 0 takes every rank's values in order, a slab at a time, and so never holds more than its own and one slab.
void pass_to_root(const Communicator& ranks, std::span<const double> own,
                  const std::function<void(std::span<const double> slab)>& take);
void pass_to_root(const Communicator& ranks, std::string_view own,
                  const std::function<void(std::string_view slab)>& take);
/// The reverse: rank 0 fills every rank's values in order. Neither `take` nor `fill` may throw among several ranks.
void pass_from_root(const Communicator& ranks, std::span<double> own,
                    const std::function<void(std::span<double> slab)>& fill);

}  // namespace dyntrade
