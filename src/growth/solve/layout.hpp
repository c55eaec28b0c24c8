#pragma once

#include <algorithm>
#include <array>
#include <functional>

#include "base/table.hpp"
#include "growth/solve/kernels/kernels.hpp"
#include "newton/buffer.hpp"
#include "parallel/rank_grid.hpp"

namespace dyntrade {

using Unknowns = std::array<double, unknown::count>;
/// The unknowns of a (row, country), where row 0 is the first year of the problem.
using UnknownsAt = std::function<Unknowns(int row, int country)>;

/// Which countries and years this rank holds, and where. Every rank has the same number of lanes; those past its
/// countries repeat the last one, so that they compute harmless numbers.
struct Layout {
  /// Collective over the grid.
  Layout(const RankGrid& rank_grid, int country_count, int year_count);

  const RankGrid& grid;
  const Kernels& kernel;
  int all_countries, all_years;
  Slice countries, years;
  int blocks, stride;

  /// The size of a [year][stride] array.
  std::size_t cells() const { return static_cast<std::size_t>(years.count) * stride; }
  int country_in(int lane) const { return countries.first + std::min(lane, countries.count - 1); }
  /// The place of a local year's and lane's first unknown; the next is `kernel.width` further on.
  std::size_t place(int year, int lane) const {
    const std::size_t point = static_cast<std::size_t>(lane / kernel.width) * years.count + year;
    return point * unknown::count * kernel.width + lane % kernel.width;
  }

  /// This rank's part of a vector of unknowns.
  Buffer fill(const UnknownsAt& unknowns_at) const;
  /// Has the lanes past this rank's countries repeat the last one again. No equation moves them.
  void refresh_spare_lanes(Buffer& x) const;
  /// A [year][stride] array as a table that holds this rank's years, with a column for each of its countries.
  Table own_table(const double* local) const;
  /// Collective. Unknowns to and from a [year, country × unknown] table, whose rows the grid's ranks hold between them.
  Table gather_unknowns(const double* local) const;
  Buffer scatter_unknowns(const Table& part) const;
};

}  // namespace dyntrade
