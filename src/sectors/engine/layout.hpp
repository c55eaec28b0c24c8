#pragma once

#include <string_view>
#include <vector>

#include "base/table.hpp"
#include "parallel/rank_grid.hpp"
#include "sectors/engine/array.hpp"

namespace dyntrade::sectors {

/// An unknown, or an equation. A country has one in each year, or one for each sector.
struct Entry {
  std::string_view name;
  bool by_sector = false;
};

/// Which countries and years this rank holds, and where each unknown lies among them. A vector of unknowns is an array
/// [own country, row, own year]. The rows of the unknowns by sector come first, and then one for each other unknown.
struct Layout {
  Layout(const RankGrid& rank_grid, int country_count, int sector_count, int year_count, std::vector<Entry> declared);

  RankGrid grid;
  int all_countries, sectors, all_years;
  Slice countries, years;
  std::vector<Entry> unknowns;
  /// The two groups of rows.
  Slice sector_rows, country_rows;

  int rows() const { return country_rows.past(); }
  /// The rows of one entry of a list, which is `unknowns` or the equations that match them.
  Slice rows_of(const std::vector<Entry>& entries, std::string_view name) const;
  Slice rows_of(std::string_view unknown) const { return rows_of(unknowns, unknown); }
  std::size_t size() const { return static_cast<std::size_t>(countries.count) * rows() * years.count; }
  /// An Array has no constant form, so the caller must not write to a vector that it was given to read.
  Array array(const double* vector) const {
    return {const_cast<double*>(vector),          countries.count, rows(), years.count,
            std::ptrdiff_t{rows()} * years.count, years.count};
  }
  Stack own_stack(int row_count) const { return {countries.count, row_count, years.count}; }

  /// Collective among the ranks that share years. Fills in the other ranks' countries of a Stack of all countries.
  void share_with_all(Stack& world) const;
  /// The same. Adds up every rank's Stack; afterwards only this rank's countries are right.
  void sum_to_owners(Stack& world) const;

  bool splits_years() const { return years.count < all_years; }
  /// Collective among the ranks that share countries, who deal some economies out among themselves. It moves values
  /// between [economy, row, own year] and [own economy, row, year]. Neither array may have gaps.
  enum class Direction { to_whole_paths, to_own_years };
  void exchange(Direction direction, const Array& from, const Array& to) const;

  /// An array of own countries and years as a table [year, own country × row] that holds this rank's years.
  Table own_table(const Array& own) const;
  /// Collective. Unknowns to and from a [year, country × row] table, whose rows the grid's ranks hold between them.
  Table gather_unknowns(const double* local) const;
  Buffer scatter_unknowns(const Table& part) const;
};

}  // namespace dyntrade::sectors
