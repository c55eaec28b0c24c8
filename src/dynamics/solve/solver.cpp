#include "dynamics/solve/solver.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"

namespace dyntrade {

Solver::Solver(const Communicator& ranks, int ranks_for_one_year, const SolverOptions& options, GridShape path_grid,
               const SolveHooks& hooks)
    : ranks_(ranks),
      options_(options),
      path_shape_(path_grid),
      year_grid_(ranks, std::clamp(ranks_for_one_year, 1, ranks.size()), 1),
      continuation_(options.tolerance, options.max_newton_steps,
                    {hooks.progress, hooks.pause, hooks.save, hooks.resume}) {}

Levels Solver::solve_one_year(const ProblemFamily& family) {
  return solve_on(year_grid_, family, family.problem(1), false);
}

Levels Solver::solve_path(const ProblemFamily& family) {
  const Problem whole = family.problem(1);
  ranks_.on_root([&] {
    const Paths* earlier = family.earlier;
    if (earlier == nullptr || (earlier->countries() == whole.countries() && earlier->years() > 0)) return;
    throw InputError("the first guess is of other countries: use a result for the same data");
  });
  return solve_on(RankGrid(ranks_, path_shape_.countries, std::min(path_shape_.years, whole.years)), family, whole,
                  true);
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

SolveStatistics Solver::statistics() const {
  SolveStatistics statistics = continuation_.statistics();
  statistics.ranks = ranks_.size();
  statistics.grid = path_shape_;
  return statistics;
}

std::string explain_by_consumption(const Communicator& ranks, const Levels& levels, const Economy& economy) {
  constexpr double vanishing_share = 0.05;
  std::string explanation;
  double least = vanishing_share;
  for (int t = 0; ranks.is_root() && t < levels.countries[reported::gdp].rows(); ++t) {
    for (int i = 0; i < economy.countries(); ++i) {
      const auto level = [&](int which) { return levels.countries[which](t, i); };
      const double share = level(reported::price_consumption) * level(reported::consumption) / level(reported::gdp);
      if (share >= least) continue;
      least = share;
      const bool pays_transfer = !levels.sectors.empty() && levels.sectors.transfers(t, i) < 0;
      explanation =
          fmt::format("By then {} consumes only {:.2g}% of its GDP{}, so a larger shock probably has no equilibrium.",
                      economy.iso[i], 100 * share,
                      level(reported::tariff_revenue) < 0 ? ", because its import subsidies take most of its income"
                      : pays_transfer ? ", because its lasting surplus takes most of its income (see economy.deficits)"
                                      : "");
    }
  }
  ranks.broadcast(explanation);
  return explanation;
}

}  // namespace dyntrade
