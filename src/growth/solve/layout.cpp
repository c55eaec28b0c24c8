#include "growth/solve/layout.hpp"

namespace dyntrade {
namespace {

constexpr int table_tag = 2;

Slice part_of(const Communicator& axis, int total) { return split_evenly(total, axis.size(), axis.rank()); }

/// The countries and years of any rank of the grid.
std::pair<Slice, Slice> holdings(const Layout& layout, int rank) {
  const int columns = layout.grid.across_countries().size();
  return {split_evenly(layout.all_countries, columns, rank % columns),
          split_evenly(layout.all_years, layout.grid.across_years().size(), rank / columns)};
}

/// `local` is [year][stride × depth].
Table gather_rows(const Layout& layout, const double* local, int depth) {
  const Communicator& ranks = layout.grid.all();
  if (!ranks.is_root()) {
    MPI_Send(local, static_cast<int>(layout.cells()) * depth, MPI_DOUBLE, 0, table_tag, ranks.handle());
    return {};
  }
  Table whole(layout.all_years, layout.all_countries * depth);
  Buffer received(ranks.size() > 1 ? layout.cells() * depth : 0);
  for (int rank = 0; rank < ranks.size(); ++rank) {
    if (rank > 0) {
      MPI_Recv(received.data(), static_cast<int>(received.size()), MPI_DOUBLE, rank, table_tag, ranks.handle(),
               MPI_STATUS_IGNORE);
    }
    const double* row = rank == 0 ? local : received.data();
    const auto [countries, years] = holdings(layout, rank);
    for (int t = 0; t < years.count; ++t, row += layout.stride * depth) {
      std::copy_n(row, countries.count * depth, &whole(years.first + t, countries.first * depth));
    }
  }
  return whole;
}

}  // namespace

Layout::Layout(const RankGrid& rank_grid, int country_count, int year_count)
    : grid(rank_grid),
      kernel(kernels(static_cast<int>(-grid.all().max(-kernels().width)))),
      all_countries(country_count),
      all_years(year_count),
      countries(part_of(grid.across_countries(), country_count)),
      years(part_of(grid.across_years(), year_count)),
      blocks((split_evenly(country_count, grid.across_countries().size(), 0).count + kernel.width - 1) / kernel.width),
      stride(blocks * kernel.width) {}

Buffer Layout::fill(const UnknownsAt& unknowns_at) const {
  Buffer local(cells() * unknown::count);
  double* point = local.data();
  for (int block = 0; block < blocks; ++block) {
    for (int t = 0; t < years.count; ++t, point += unknown::count * kernel.width) {
      for (int lane = 0; lane < kernel.width; ++lane) {
        const Unknowns values = unknowns_at(years.first + t, country_in(block * kernel.width + lane));
        for (int u = 0; u < unknown::count; ++u) point[u * kernel.width + lane] = values[u];
      }
    }
  }
  return local;
}

Table Layout::gather(const double* local) const { return gather_rows(*this, local, 1); }

Table Layout::gather_unknowns(const double* local) const {
  Buffer by_country(cells() * unknown::count);
  double* next = by_country.data();
  for (int t = 0; t < years.count; ++t) {
    for (int lane = 0; lane < stride; ++lane) {
      for (int u = 0; u < unknown::count; ++u) *next++ = local[place(t, lane) + u * kernel.width];
    }
  }
  return gather_rows(*this, by_country.data(), unknown::count);
}

Buffer Layout::scatter_unknowns(const Table& on_root) const {
  const Communicator& ranks = grid.all();
  const auto cut_out = [&](int rank) {
    const auto [their_countries, their_years] = holdings(*this, rank);
    Table part(their_years.count, their_countries.count * unknown::count);
    for (int t = 0; t < part.rows(); ++t) {
      std::copy_n(on_root.row(their_years.first + t).begin() + their_countries.first * unknown::count, part.columns(),
                  part.row(t).begin());
    }
    return part;
  };
  Table mine(years.count, countries.count * unknown::count);
  if (ranks.is_root()) {
    for (int rank = 1; rank < ranks.size(); ++rank) {
      const Table part = cut_out(rank);
      MPI_Send(part.values().data(), static_cast<int>(part.values().size()), MPI_DOUBLE, rank, table_tag,
               ranks.handle());
    }
    mine = cut_out(0);
  } else {
    MPI_Recv(mine.values().data(), static_cast<int>(mine.values().size()), MPI_DOUBLE, 0, table_tag, ranks.handle(),
             MPI_STATUS_IGNORE);
  }
  return fill([&](int row, int country) {
    Unknowns values;
    std::copy_n(&mine(row - years.first, (country - countries.first) * unknown::count), unknown::count, values.begin());
    return values;
  });
}

}  // namespace dyntrade
