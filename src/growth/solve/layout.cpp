#include "growth/solve/layout.hpp"

#include "parallel/spread.hpp"

namespace dyntrade {

Layout::Layout(const RankGrid& rank_grid, int country_count, int year_count)
    : grid(rank_grid),
      kernel(kernels(static_cast<int>(-grid.all().max(-kernels().width)))),
      all_countries(country_count),
      all_years(year_count),
      countries(grid.across_countries().own_part(country_count)),
      years(grid.across_years().own_part(year_count)),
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

void Layout::refresh_spare_lanes(Buffer& x) const {
  for (int lane = countries.count; lane < stride; ++lane) {
    for (int t = 0; t < years.count; ++t) {
      const std::size_t from = place(t, countries.count - 1), to = place(t, lane);
      for (int u = 0; u < unknown::count; ++u) x[to + u * kernel.width] = x[from + u * kernel.width];
    }
  }
}

Table Layout::own_table(const double* local) const {
  Table own = Table::part(all_years, countries.count, years);
  for (const int year : years)
    std::copy_n(local + static_cast<std::size_t>(year - years.first) * stride, countries.count, own.row(year).begin());
  return own;
}

Table Layout::gather_unknowns(const double* local) const {
  const Slice columns = countries.widened(unknown::count);
  Table own = Table::part(all_years, columns.count, years);
  double* next = own.values().data();
  for (int t = 0; t < years.count; ++t) {
    for (int lane = 0; lane < countries.count; ++lane) {
      for (int u = 0; u < unknown::count; ++u) *next++ = local[place(t, lane) + u * kernel.width];
    }
  }
  return fetch_block(grid.all(), own, columns.first,
                     {grid.all().own_part(all_years), {0, all_countries * unknown::count}});
}

Buffer Layout::scatter_unknowns(const Table& part) const {
  Table mine = fetch_block(grid.all(), part, 0, {years, countries.widened(unknown::count)});
  return fill([&](int row, int country) {
    Unknowns values;
    std::copy_n(&mine(row, (country - countries.first) * unknown::count), unknown::count, values.begin());
    return values;
  });
}

}  // namespace dyntrade
