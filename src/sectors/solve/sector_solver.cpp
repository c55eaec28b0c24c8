#include "sectors/solve/sector_solver.hpp"

#include "sectors/solve/sector_costs.hpp"
#include "sectors/solve/sector_guesses.hpp"
#include "sectors/solve/sector_system.hpp"
#include "sectors/solve/thin_trade.hpp"
#include "sectors/unknowns.hpp"

namespace dyntrade::sectors {

SectorSolver::SectorSolver(const Communicator& ranks, const SectorEconomy& economy, const SolverOptions& options,
                           GridShape path_grid, const SolveHooks& hooks)
    : Solver(ranks, ranks_for_one_year(economy.countries(), economy.sectors()), options, path_grid, hooks) {}

OwnLevels SectorSolver::solve_on(const RankGrid& grid, const ProblemFamily& family, const Problem& whole,
                                 bool is_path) {
  OwnLevels levels;
  grid.run([&] {
    const Layout layout = layout_of(grid, whole);
    std::shared_ptr<SectorSystem> system;
    const auto build = [&](double share) -> SectorSystem& {
      // A second system is built only after an attempt has failed.
      const bool is_hard = std::exchange(system, nullptr) != nullptr;
      RouteMatrices weights;
      if (is_path && !inherited_.empty()) weights = benchmark_weights(*whole.economy.sectors, layout.countries);
      for (std::size_t s = 0; s < weights.size(); ++s) weights[s] = (1 - share) * weights[s] + share * inherited_[s];
      system = std::make_shared<SectorSystem>(grid, family.problem(share), std::move(weights));
      if (is_hard) system->refine();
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
    homotopy.explain_failure = [&](double share, const Buffer& x) {
      return explain_by_lost_income(grid.all(), build(share).levels_at(x.data()), whole.economy);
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
