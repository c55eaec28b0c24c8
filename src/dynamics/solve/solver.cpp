#include "dynamics/solve/solver.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "parallel/spread.hpp"

namespace dyntrade {
namespace {

/// Collective. The same state, held by the first `holders` ranks.
SolveState on_first_ranks(const Communicator& ranks, const SolveState* state, int holders) {
  int stages = state != nullptr ? static_cast<int>(state->size()) : 0;
  ranks.broadcast(stages);
  SolveState moved = state != nullptr ? *state : SolveState{};
  moved.resize(stages);
  for (StageState& stage : moved) {
    for (Table* table : {&stage.reached, &stage.iterate}) {
      int rows = table->rows();
      ranks.broadcast(rows);
      *table = fetch_rows(ranks, *table, ranks.rank() < holders ? split_evenly(rows, holders, ranks.rank()) : Slice{});
    }
  }
  return moved;
}

/// Collective. From the grid's blocks to whole years, of which this rank takes `years`.
Levels by_whole_years(const Communicator& ranks, OwnLevels own, const Problem& problem, Slice years) {
  const Economy& economy = problem.economy;
  Levels levels = std::move(own.levels);
  levels.paths.holders = ranks;
  const Slice all{0, economy.countries()};
  if (ranks.max(own.countries == all && levels.paths.held_years() == years ? 0 : 1) == 0) return levels;
  const auto move = [&](Table& table, int width) {
    table = fetch_block(ranks, table, own.countries.first * width, {years, all.widened(width)});
  };
  for (const Field& field : fields_of(economy.sector_count(), problem.parameters.frictions)) {
    if (field.kind != FieldKind::from_accounts) move(field.of(levels.paths), field.width);
  }
  move(levels.next_capital, 1);
  move(levels.next_assets, 1);
  return levels;
}

/// Why a country that consumes next to nothing in a year does so, as a clause; or nothing.
const char* what_takes_income(const Levels& levels, int t, int i) {
  const Paths& paths = levels.paths;
  const double large_part = 0.3 * paths.gdp(t, i);
  if (paths.tariff_revenue(t, i) < -large_part) return ", because its import subsidies take most of its income";
  if (paths.export_tax_revenue(t, i) < -large_part) return ", because its export subsidies take most of its income";
  if (paths.transfer(t, i) < -large_part)
    return ", because its lasting surplus takes most of its income (see economy.deficits)";
  return levels.next_assets(t, i) < -paths.gdp(t, i) ? ", because its foreign debts take most of its income" : "";
}

}  // namespace

Solver::Solver(const Communicator& ranks, int ranks_for_one_year, const SolverOptions& options, GridShape path_grid,
               const SolveHooks& hooks)
    : ranks_(ranks),
      options_(options),
      solved_(hooks.solved),
      path_shape_(path_grid),
      year_grid_(ranks, std::clamp(ranks_for_one_year, 1, ranks.size()), 1),
      moved_state_(path_grid.countries * path_grid.years < ranks.size()
                       ? on_first_ranks(ranks, hooks.resume, path_grid.countries * path_grid.years)
                       : SolveState{}),
      // The paper's algorithms keep to the paper's first guess.
      continuation_(options.tolerance, options.max_newton_steps,
                    {hooks.progress, hooks.pause, hooks.save, moved_state_.empty() ? hooks.resume : &moved_state_,
                     options.method == Method::newton ? hooks.earlier_cases : nullptr}) {}

Levels Solver::solve_one_year(const ProblemFamily& family) { return solve(year_grid_, family, false); }

Levels Solver::solve_path(const ProblemFamily& family) {
  const Problem whole = family.problem(1);
  ranks_.on_root([&] {
    const Paths* earlier = family.earlier;
    if (earlier == nullptr || (earlier->countries() == whole.countries() && earlier->years() > 0)) return;
    throw InputError("the first guess is of other countries: use a result for the same data");
  });
  return solve(RankGrid(ranks_, path_shape_.countries, path_shape_.years), family, true);
}

Levels Solver::solve(const RankGrid& grid, const ProblemFamily& family, bool is_path) {
  const Problem whole = family.problem(1);
  const Economy& economy = whole.economy;
  OwnLevels own;
  if (economy.holders.size() == 1 || grid.across_countries().size() == ranks_.size()) {
    own = solve_on(grid, family, whole, is_path);
  } else {
    const Slice importers = grid.is_active() ? grid.across_countries().own_part(economy.countries()) : Slice{};
    const Economy for_grid = with_importers(economy, importers, grid.across_countries());
    ProblemFamily same = family;
    same.problem = [&](double share) { return family.problem(share).in(for_grid); };
    own = solve_on(grid, same, whole.in(for_grid), is_path);
  }
  const int years_before = is_path ? whole.first_year - 1 : 0;
  Slice years = ranks_.own_part(years_before + whole.years);
  years.first -= years_before;
  return by_whole_years(ranks_, std::move(own), whole, years.overlap({0, whole.years}));
}

Homotopy Solver::outline(const ProblemFamily& family, bool is_path) {
  return {.name = family.name,
          .whole = family.whole,
          .is_last = family.is_last,
          .guess_may_be_exact =
              !is_path ||
              std::ranges::equal(family.near->consumption.values(), family.origin->consumption.values(),
                                 [](double after, double before) { return std::abs(after / before - 1) < 1e-9; })};
}

Buffer Solver::follow(const RankGrid& grid, const Homotopy& homotopy, bool is_path,
                      const std::function<double()>& largest_numeraire) {
  if (!is_path) return continuation_.solve_one_year(grid.all(), homotopy);
  Buffer x = continuation_.solve_path(grid.all(), homotopy);
  // Walras' law makes the numeraire's term zero. Otherwise that term would hide debts that no one holds.
  const double gap = grid.all().max(largest_numeraire());
  if (gap <= 1e-8 + 1e4 * options_.tolerance) return x;
  throw NoSolution(fmt::format(
      "no solution for the {}: the accounts of countries that trade together are out by {:.2g} of their GDP",
      homotopy.name, gap));
}

void Solver::hand_on(SolvedSystem solved) const {
  if (solved_) solved_(std::move(solved));
}

SolveStatistics Solver::statistics() const {
  SolveStatistics statistics = continuation_.statistics();
  statistics.ranks = ranks_.size();
  statistics.grid = path_shape_;
  return statistics;
}

std::string explain_by_lost_income(const Communicator& ranks, const OwnLevels& own, const Problem& problem) {
  const Paths& paths = own.levels.paths;
  constexpr double vanishing_share = 0.05;
  std::string explanation;
  double least = vanishing_share;
  for (const int t : paths.held_years()) {
    for (int i = 0; i < own.countries.count; ++i) {
      const std::string& iso = problem.economy.iso[own.countries.first + i];
      // Vanishing value added comes first, since borrowing to get through such a year can take all later consumption.
      const double added = paths.gdp(t, i) / paths.intermediates_produced(t, i);
      if (problem.parameters.elasticity_value_added < 1 && added < vanishing_share && added - 1 < least) {
        least = added - 1;
        explanation = fmt::format(
            "By then value added in {} is only {:.2g}% of its output, because inputs that it cannot do without have "
            "become so dear (see model.elasticity.value_added), so a larger shock probably has no equilibrium.",
            iso, 100 * added);
      }
      const double share = paths.price_consumption(t, i) * paths.consumption(t, i) / paths.gdp(t, i);
      if (share >= least) continue;
      least = share;
      explanation =
          fmt::format("By then {} consumes only {:.2g}% of its GDP{}, so a larger shock probably has no equilibrium.",
                      iso, 100 * share, what_takes_income(own.levels, t, i));
    }
  }
  const bool is_least = -ranks.max(-least) == least;
  ranks.broadcast(explanation, static_cast<int>(ranks.max(is_least ? ranks.rank() : 0)));
  return explanation;
}

}  // namespace dyntrade
