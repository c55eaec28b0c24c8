#include "sectors/solve/sector_solver.hpp"

#include <cmath>
#include <optional>

#include "sectors/solve/sector_guesses.hpp"
#include "sectors/solve/sector_levels.hpp"

namespace dyntrade::sectors {
namespace {

/// Below this many country-sectors a rank, messages cost a one-year problem more than its sums do.
constexpr int markets_worth_a_rank = 400;

}  // namespace

SectorSolver::SectorSolver(const Communicator& ranks, const SectorEconomy& economy, const SolverOptions& options,
                           GridShape path_grid, const SolveHooks& hooks)
    : Solver(ranks, std::min(economy.countries(), economy.countries() * economy.sectors() / markets_worth_a_rank),
             options, path_grid, hooks) {}

OwnLevels SectorSolver::solve_on(const RankGrid& grid, const ProblemFamily& family, const Problem& whole,
                                 bool is_path) {
  OwnLevels levels;
  grid.run([&] {
    const Layout layout(grid, whole.countries(), whole.economy.sectors->sectors(), whole.years);
    std::optional<Problem> problem;
    std::optional<SectorSystem> system;
    const auto build = [&](double share) -> SectorSystem& {
      system.reset();
      return system.emplace(layout, problem.emplace(family.problem(share)));
    };
    Homotopy homotopy = outline(family, is_path);
    homotopy.system = build;
    homotopy.origin = [&] { return stay_at(layout, whole, family.origin); };
    homotopy.guess = [&] {
      return is_path ? guess_path(layout, whole, *family.origin, *family.near, family.on_impact)
                     : stay_at(layout, whole, family.near);
    };
    if (is_path)
      homotopy.earlier_result = [&] {
        return family.earlier != nullptr ? unknowns_of(*family.earlier, whole) : Table{};
      };
    homotopy.explain_failure = [&](double share, const Buffer& x) {
      Buffer error(x.size());
      build(share).evaluate(x.data(), error.data());
      return explain_by_consumption(grid.all(), levels_at(*system, x.data()), whole.economy);
    };
    const Buffer x = follow(grid, homotopy, is_path, [&] { return system->largest_numeraire(); });
    levels = levels_at(*system, x.data());
  });
  return levels;
}

GridShape best_grid(int countries, int sectors, int years, int ranks) {
  // Times are in units of the work on one country-sector in one year of an iteration. Ranks that share years exchange
  // every country's supply and demand; ranks that share countries each repeat the work on one year's matrices.
  constexpr double exchange = 0.08, one_years_matrices = 8, message = 60;
  GridShape best{1, 1};
  double least = INFINITY;
  for (int across = 1; across <= std::min(ranks, countries); ++across) {
    const int along = std::min(ranks / across, years);
    const double own_countries = std::ceil(1.0 * countries / across), own_years = std::ceil(1.0 * years / along);
    const double time = sectors * (own_countries * (own_years + one_years_matrices) +
                                   exchange * (countries - own_countries) * own_years) +
                        message * (across + along);
    if (time < least) std::tie(least, best) = std::pair(time, GridShape{across, along});
  }
  return best;
}

MemoryNeed memory_estimate(int countries, int sectors, const Experiment& experiment, int ranks) {
  const int years = experiment.solver.horizon;
  const GridShape grid = best_grid(countries, sectors, years, ranks);
  double regimes = 1;
  for (const Shock& shock : experiment.shocks) {
    if (shock.on_routes() || shock.closes_borders())
      regimes += shock.phase_in - 1 + (shock.start > 1 ? 1 : 0) + (shock.end ? 1 : 0);
  }
  regimes = std::min<double>(regimes, years);
  const double routes = 1.0 * countries * countries * sectors, markets = 1.0 * countries * sectors * years,
               points = 1.0 * countries * years;
  // Vectors of unknowns for the Krylov basis and Newton, the system's own arrays, and the households' derivatives and
  // factors.
  const double solver = ((2 * SectorSystem::path_basis + 6) * (2 * markets + points * int{unknown::count}) +
                         14 * markets + 300 * points) /
                        (grid.countries * grid.years);
  const double matrices =
      (2 * routes + 8.0 * countries * sectors * sectors) * std::ceil(regimes / grid.years) / grid.countries;
  // The results are held twice while they are written.
  const double results =
      2 * ((experiment.initial.is_steady_state() ? 1 : 2) * (8 * markets + 20 * points) + 2 * (regimes + 1) * routes);
  // Every rank keeps the data's table and the benchmark's.
  const double tables = 6 * routes;
  return {sizeof(double) * (tables + std::max(solver + matrices + 8 * markets, results)),
          sizeof(double) * (tables + solver + matrices)};
}

}  // namespace dyntrade::sectors
