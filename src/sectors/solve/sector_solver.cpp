#include "sectors/solve/sector_solver.hpp"

#include <cmath>
#include <utility>

#include "sectors/solve/sector_costs.hpp"
#include "sectors/solve/sector_guesses.hpp"
#include "sectors/solve/sector_system.hpp"
#include "sectors/solve/thin_trade.hpp"
#include "sectors/unknowns.hpp"

namespace dyntrade::sectors {

namespace {

constexpr double easy_short_run_theta = 1;

/// Where trade hardly responds to prices at first, the equations can be singular at some parts of a shock. So the first
/// half of a detour brings in the shock at an easy short-run elasticity, and the second half lowers that elasticity.
Problem on_the_detour(const ProblemFamily& family, double share) {
  Problem problem = family.problem(std::min(1.0, 2 * share));
  double& elasticity = problem.parameters.short_run_theta;
  elasticity *= std::pow(easy_short_run_theta / elasticity, std::min(1.0, 2 * (1 - share)));
  return problem;
}

}  // namespace

SectorSolver::SectorSolver(const Communicator& ranks, const SectorEconomy& economy, const SolverOptions& options,
                           GridShape path_grid, const SolveHooks& hooks)
    : Solver(ranks, ranks_for_one_year(economy.countries(), economy.sectors()), options, path_grid, hooks) {}

OwnLevels SectorSolver::solve_on(const RankGrid& grid, const ProblemFamily& family, const Problem& whole,
                                 bool is_path) {
  OwnLevels levels;
  grid.run([&] {
    const Layout layout = layout_of(grid, whole);
    std::shared_ptr<SectorSystem> system;
    bool on_detour = false;
    const auto build = [&](double share) -> SectorSystem& {
      // A second system is built only after an attempt has failed.
      const bool is_hard = std::exchange(system, nullptr) != nullptr;
      RouteMatrices weights;
      if (is_path && !inherited_.empty()) weights = benchmark_weights(*whole.economy.sectors, layout.countries);
      for (std::size_t s = 0; s < weights.size(); ++s) weights[s] = (1 - share) * weights[s] + share * inherited_[s];
      const Problem problem = on_detour ? on_the_detour(family, share) : family.problem(share);
      system = std::make_shared<SectorSystem>(grid, problem, std::move(weights));
      // On a detour, the plain preconditioner steps past singular points at which the finer one stops.
      if (is_hard && !on_detour) system->refine();
      return *system;
    };
    Homotopy homotopy = outline(family, is_path);
    homotopy.system = build;
    homotopy.method = [&](Buffer& x, const AttemptOptions& options) {
      return solve_minding_thin_trade(*system, x, options, met_thin_trade_);
    };
    homotopy.origin = [&] { return stay_at(layout, whole, family.origin); };
    homotopy.guess = [&] {
      // With frictions, the early years are nearer to the start than to the long run.
      if (whole.rules.frictions.any()) return homotopy.origin();
      return is_path ? guess_path(layout, whole, *family.origin, *family.near, family.on_impact)
                     : stay_at(layout, whole, family.near);
    };
    if (is_path)
      homotopy.earlier_result = [&] {
        return family.earlier != nullptr ? unknowns_of(layout, *family.earlier, whole) : Table{};
      };
    homotopy.take_detour = [&] {
      return on_detour = whole.rules.frictions.sourcing && whole.parameters.short_run_theta < easy_short_run_theta;
    };
    homotopy.explain_failure = [&](double share, const Buffer& x) {
      return explain_by_lost_income(grid.all(), build(share).levels_at(x.data()), whole);
    };
    Buffer x = follow(grid, homotopy, is_path, [&] { return system->largest_numeraire(); });
    levels = system->levels_at(x.data());
    if (is_path)
      inherited_ = family.next_surprise ? system->supplier_weights_before(*family.next_surprise) : RouteMatrices{};
    hand_on({family.name, std::move(system), std::move(x)});
  });
  // Ranks that this grid left idle may take part in the next problem.
  met_thin_trade_ = ranks().max(met_thin_trade_ ? 1 : 0) > 0;
  return levels;
}

}  // namespace dyntrade::sectors
