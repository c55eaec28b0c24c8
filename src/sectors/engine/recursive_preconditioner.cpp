#include "sectors/engine/recursive_preconditioner.hpp"

#include <algorithm>
#include <set>

namespace dyntrade::sectors {
namespace {

std::vector<Period> with_ends_apart(const std::vector<Period>& periods, bool first_differs) {
  const int last = periods.back().years.past() - 1, first_usual = first_differs ? 1 : 0;
  std::vector<Period> runs;
  for (const Period& period : periods) {
    const Slice usual = period.years.overlap({first_usual, last - first_usual});
    const auto typical = [&](int otherwise) {
      return usual.count > 0 ? std::clamp(period.typical_year, usual.first, usual.past() - 1) : otherwise;
    };
    if (first_differs && last > 0 && period.years.contains(0)) runs.push_back({{0, 1}, typical(0)});
    if (usual.count > 0) runs.push_back({usual, typical(0)});
    if (period.years.contains(last)) runs.push_back({{last, 1}, typical(last)});
  }
  return runs;
}

std::vector<Slice> years_of(const std::vector<Period>& runs) {
  std::vector<Slice> years;
  for (const Period& run : runs) years.push_back(run.years);
  return years;
}

}  // namespace

RecursivePreconditioner::RecursivePreconditioner(const Formulas& formulas, const YearSlopes& slopes,
                                                 const std::vector<Period>& periods)
    : formulas_(formulas),
      layout_(formulas.layout()),
      slopes_(slopes),
      runs_(with_ends_apart(periods, std::ranges::any_of(slopes.outputs(), &YearSlopes::Output::differs_first))),
      world_(slopes.world_shape(), years_of(runs_)) {
  while (std::ssize(countries_) < layout_.grid.across_years().own_part(layout_.countries.count).count)
    countries_.emplace_back(slopes.country_shape(), years_of(runs_));
}

std::vector<int> RecursivePreconditioner::years_for(const YearSlopes::Output& output) const {
  std::vector<int> years;
  for (const Period& run : runs_) years.push_back(run.typical_year);
  if (output.differs_first) years.front() = 0;
  if (output.differs_last) years.back() = layout_.all_years - 1;
  return years;
}

TwoLevels<Stack> RecursivePreconditioner::dealt_slopes(const YearSlopes::Output& output, const Evaluation& values,
                                                       int year) const {
  TwoLevels<Stack> found;
  if (layout_.years.contains(year)) found = slopes_.of(output, values, year - layout_.years.first);
  if (!layout_.splits_years()) return found;

  const Communicator& ranks = layout_.grid.across_years();
  const int inputs = slopes_.world_shape().inputs(), entries = output.columns.count;
  int holder = 0;
  while (!split_evenly(layout_.all_years, ranks.size(), holder).contains(year)) ++holder;
  std::vector<int> counts, starts;
  for (int rank = 0; rank < ranks.size(); ++rank) {
    const Slice theirs = split_evenly(layout_.countries.count, ranks.size(), rank).widened(inputs * entries);
    counts.push_back(theirs.count);
    starts.push_back(theirs.first);
  }
  const auto deal = [&](Stack& slopes) {
    Stack own(static_cast<int>(countries_.size()), inputs, entries);
    MPI_Scatterv(slopes.data, counts.data(), starts.data(), MPI_DOUBLE, own.data, counts[ranks.rank()], MPI_DOUBLE,
                 holder, ranks.handle());
    slopes = std::move(own);
  };
  deal(found.countries);
  if (output.spillovers.count > 0) deal(found.spillovers);
  if (ranks.rank() != holder) found.world = Stack(1, inputs, entries);
  ranks.broadcast(found.world.values(), holder);
  return found;
}

void RecursivePreconditioner::take_slopes(const YearSlopes::Output& output, const Evaluation& values) {
  // Only the first year has a numeraire. A closed economy without one has no stable solution, since nothing can move
  // its assets. So every later year gets a trace of the first year's equation.
  constexpr double trace = 1e-5;
  const std::vector<int> years = years_for(output);
  TwoLevels<Stack> first;
  for (const int year : std::set(years.begin(), years.end())) {
    TwoLevels<Stack> found = dealt_slopes(output, values, year);
    const auto take = [&](const Recursion& economy, int place, Stack TwoLevels<Stack>::*level, Slice columns) {
      for (std::size_t run = 0; run < years.size() && columns.count > 0; ++run) {
        if (years[run] != year) continue;
        const View slopes = economy.slopes(run).middle_columns(columns.first, columns.count);
        copy((found.*level).of_country(place), slopes);
        if (output.differs_first && year > 0)
          slopes.matrix() += trace * ((first.*level).of_country(place).matrix() - slopes.matrix());
      }
    };
    for (int i = 0; i < std::ssize(countries_); ++i) {
      take(countries_[i], i, &TwoLevels<Stack>::countries, output.columns);
      take(countries_[i], i, &TwoLevels<Stack>::spillovers, output.spillovers);
    }
    take(world_, 0, &TwoLevels<Stack>::world, output.world_columns);
    if (year == 0) first = std::move(found);
  }
}

void RecursivePreconditioner::factor(const Evaluation& values) {
  for (const YearSlopes::Output& output : slopes_.outputs()) take_slopes(output, values);
  for (Recursion& country : countries_) country.factor();
  world_.factor();
}

void RecursivePreconditioner::on_whole_paths(const Array& from, const Array& to,
                                             const std::function<void(const Recursion&, View, View)>& solve) const {
  const bool splits = layout_.splits_years();
  const Stack paths(splits ? static_cast<int>(countries_.size()) : 0, layout_.rows(), layout_.all_years);
  if (splits) layout_.exchange(Layout::Direction::to_whole_paths, from, paths);
  for (int i = 0; i < std::ssize(countries_); ++i)
    solve(countries_[i], (splits ? paths : from).of_country(i), (splits ? paths : to).of_country(i));
  if (splits) layout_.exchange(Layout::Direction::to_own_years, paths, to);
}

void RecursivePreconditioner::apply(const double* error, double* step) {
  Stack spillovers(1, slopes_.country_shape().extras.count, layout_.all_years),
      world(1, layout_.rows(), layout_.all_years);
  set(spillovers, 0);
  on_whole_paths(layout_.array(error), layout_.array(step), [&](const Recursion& country, View from, View to) {
    country.solve(from, to, spillovers.of_country(0));
  });
  // Every rank solves the world for itself.
  layout_.grid.all().sum(spillovers.values());
  set(world, 0);
  for (const YearSlopes::Output& output : slopes_.outputs()) {
    const Slice rows{output.spillovers.first - layout_.rows(), output.spillovers.count};
    if (rows.count > 0) set(world.rows_in(output.world_columns), spillovers.rows_in(rows));
  }
  world_.solve(world.of_country(0), world.of_country(0), world.rows_in({0, 0}).of_country(0));
  add_where_free(formulas_, world.columns_in(layout_.years), layout_.array(step));
}

void RecursivePreconditioner::apply_transposed(const double* step, double* error) {
  Stack spillovers(1, slopes_.country_shape().extras.count, layout_.all_years),
      world(1, layout_.rows(), layout_.all_years);
  set(world, 0);
  add_where_free(formulas_, layout_.array(step), world.columns_in(layout_.years));
  layout_.grid.all().sum(world.values());
  world_.solve_transposed(world.of_country(0), world.rows_in({0, 0}).of_country(0), world.of_country(0));
  for (const YearSlopes::Output& output : slopes_.outputs()) {
    const Slice rows{output.spillovers.first - layout_.rows(), output.spillovers.count};
    if (rows.count > 0) set(spillovers.rows_in(rows), world.rows_in(output.world_columns));
  }
  on_whole_paths(layout_.array(step), layout_.array(error), [&](const Recursion& country, View from, View to) {
    country.solve_transposed(from, spillovers.of_country(0), to);
  });
}

}  // namespace dyntrade::sectors
