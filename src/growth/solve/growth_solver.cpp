#include "growth/solve/growth_solver.hpp"

#include <cmath>
#include <optional>

#include <fmt/core.h>

#include "base/error.hpp"
#include "growth/solve/tatonnement.hpp"
#include "growth/solve/thin_trade.hpp"
#include "newton/newton.hpp"

namespace dyntrade {
namespace {

/// Below this many countries a rank, messages cost a one-year problem more than its sums do.
constexpr int countries_worth_a_rank = 100;

/// Newton's method, with help for the wages of countries that hardly trade. `met_thin_trade` remembers that need.
AttemptResult solve_by_newton(StackedSystem& system, Buffer& x, const AttemptOptions& options, bool& met_thin_trade) {
  if (met_thin_trade) {
    Buffer error(x.size());
    system.evaluate(x.data(), error.data());
    if (trade_is_thin(system)) return solve_with_thin_trade(system, x, options);
  }
  const Buffer guess = x;
  const AttemptResult plain = newton(system, x, options);
  if (!std::isfinite(plain.residual) || !trade_is_thin(system)) return plain;
  met_thin_trade = true;
  if (!plain.converged) x = guess;
  AttemptResult result = solve_with_thin_trade(system, x, options);
  result.add_counts(plain);
  return result;
}

AttemptResult solve_by_tatonnement(StackedSystem& system, Buffer& x, const AttemptOptions& options,
                                   const std::string& name) {
  AttemptResult result = tatonnement(system, x, options);
  if (result.converged && !trade_is_thin(system)) return result;
  if (result.converged) result.worst = "the balance of trade between countries that hardly trade";
  throw NoSolution(
      fmt::format("the paper's algorithm found no solution for the {}: the worst was {}. It cannot solve paths on "
                  "which investment rests on zero, nor every other; use solver.method = \"newton\".",
                  name, result.worst));
}

/// Subsidies or debts can take a country's whole income, and beyond that point there is no equilibrium.
std::string explain_by_consumption(StackedSystem& system, const Buffer& x) {
  constexpr double vanishing_share = 0.05;
  Buffer error(x.size());
  system.evaluate(x.data(), error.data());
  const std::vector<Table> levels = system.levels();
  std::string explanation;
  double least = vanishing_share;
  for (int t = 0; system.ranks().is_root() && t < system.problem().years; ++t) {
    for (int i = 0; i < system.problem().countries(); ++i) {
      const auto level = [&](int which) { return levels[which](t, i); };
      const double share = level(reported::price_consumption) * level(reported::consumption) / level(reported::gdp);
      if (share >= least) continue;
      least = share;
      explanation = fmt::format(
          "By then {} consumes only {:.2g}% of its GDP{}, so a larger shock probably has no equilibrium.",
          system.problem().economy.iso[i], 100 * share,
          level(reported::tariff_revenue) < 0 ? ", because its import subsidies take most of its income" : "");
    }
  }
  system.ranks().broadcast(explanation);
  return explanation;
}

/// The numeraire's term would otherwise hide debts that no one holds.
void require_walras_law(StackedSystem& system, double tolerance, const std::string& name) {
  const double gap = system.ranks().max(system.numeraire().largest_term());
  if (gap <= 1e-8 + 1e4 * tolerance) return;
  throw NoSolution(fmt::format(
      "no solution for the {}: the accounts of countries that trade together are out by {:.2g} of their GDP", name,
      gap));
}

}  // namespace

Solver::Solver(const Communicator& ranks, int countries, const SolverOptions& options, GridShape path_grid,
               const SolveHooks& hooks)
    : ranks_(ranks),
      options_(options),
      path_shape_(path_grid),
      year_grid_(ranks, std::clamp(countries / countries_worth_a_rank, 1, ranks.size()), 1),
      continuation_(options.tolerance, options.max_newton_steps,
                    {hooks.progress, hooks.pause, hooks.save, hooks.resume}) {}

std::vector<Table> Solver::solve_one_year(const ProblemFamily& family) {
  return solve_on(year_grid_, family, family.problem(1), false);
}

std::vector<Table> Solver::solve_path(const ProblemFamily& family) {
  const Problem whole = family.problem(1);
  return solve_on(RankGrid(ranks_, path_shape_.countries, std::min(path_shape_.years, whole.years)), family, whole,
                  true);
}

std::vector<Table> Solver::solve_on(const RankGrid& grid, const ProblemFamily& family, const Problem& whole,
                                    bool is_path) {
  std::vector<Table> levels;
  grid.run([&] {
    const Layout layout(grid, whole.countries(), whole.years);
    std::optional<Problem> problem;
    std::optional<StackedSystem> system;
    Homotopy homotopy{.name = family.name,
                      .whole = family.whole,
                      .guess = [&] { return layout.fill(family.guess); },
                      .origin = [&] { return layout.fill(family.origin); },
                      .earlier_result = family.earlier_result};
    const auto build = [&](double share) -> StackedSystem& {
      system.reset();
      return system.emplace(layout, problem.emplace(family.problem(share)));
    };
    homotopy.system = build;
    homotopy.explain_failure = [&](double share, const Buffer& x) { return explain_by_consumption(build(share), x); };
    // The paper has no algorithm for the long run with assets.
    const bool by_tatonnement = options_.method == Method::tatonnement && whole.rules.saving <= SavingRule::bond;
    homotopy.method = [&](Buffer& x, const AttemptOptions& options) {
      return by_tatonnement ? solve_by_tatonnement(*system, x, options, family.name)
                            : solve_by_newton(*system, x, options, met_thin_trade_);
    };
    const Buffer x =
        is_path ? continuation_.solve_path(grid.all(), homotopy) : continuation_.solve_one_year(grid.all(), homotopy);
    if (is_path) require_walras_law(*system, options_.tolerance, family.name);
    levels = system->levels();
  });
  // Ranks that this grid left idle may take part in the next problem.
  int thin = met_thin_trade_ ? 1 : 0;
  ranks_.broadcast(thin);
  met_thin_trade_ = thin == 1;
  return levels;
}

SolveStatistics Solver::statistics() const {
  SolveStatistics statistics = continuation_.statistics();
  statistics.ranks = ranks_.size();
  statistics.grid = path_shape_;
  return statistics;
}

}  // namespace dyntrade
