#include "growth/solve/growth_solver.hpp"

#include <cmath>
#include <optional>

#include "base/error.hpp"
#include "base/format.hpp"
#include "growth/solve/cost_model.hpp"
#include "growth/solve/first_guess.hpp"
#include "growth/solve/tatonnement.hpp"
#include "growth/solve/thin_trade.hpp"
#include "newton/newton.hpp"

namespace dyntrade {
namespace {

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

/// For this rank's countries and years. Labour and capital each earn a fixed share of GDP.
Levels levels_of(const StackedSystem& system) {
  std::vector<Table> tables = system.levels();
  Levels levels{.next_capital = std::move(tables[reported::next_capital]),
                .next_assets = std::move(tables[reported::next_assets])};
  Paths& paths = levels.paths;
  paths.gdp = std::move(tables[reported::gdp]);
  paths.consumption = std::move(tables[reported::consumption]);
  paths.investment = std::move(tables[reported::investment]);
  paths.capital = std::move(tables[reported::capital]);
  paths.price_consumption = std::move(tables[reported::price_consumption]);
  paths.price_investment = std::move(tables[reported::price_investment]);
  paths.price_intermediates = std::move(tables[reported::price_intermediates]);
  paths.price_capital = std::move(tables[reported::price_capital]);
  paths.home_share = std::move(tables[reported::home_share]);
  paths.tariff_revenue = std::move(tables[reported::tariff_revenue]);
  paths.intermediates_produced = std::move(tables[reported::produced]);
  paths.intermediates_used = std::move(tables[reported::used]);
  paths.population = paths.wage = paths.rental_rate = Table::like(paths.gdp);

  const Problem& problem = system.problem();
  std::vector<double> population;
  for (const int t : paths.held_years()) {
    const int year = problem.first_year + t;
    if (population.empty() || !problem.timeline.same_fundamentals(year, year - 1))
      population = problem.timeline.fundamentals(year, problem.rules.theta).population;
    for (int i = 0; i < paths.countries(); ++i) {
      paths.population(t, i) = population[system.layout().countries.first + i];
      paths.wage(t, i) = (1 - problem.rules.alpha) * paths.gdp(t, i) / paths.population(t, i);
      paths.rental_rate(t, i) = problem.rules.alpha * paths.gdp(t, i) / paths.capital(t, i);
    }
  }
  return levels;
}

}  // namespace

GrowthSolver::GrowthSolver(const Communicator& ranks, int countries, const SolverOptions& options, GridShape path_grid,
                           const SolveHooks& hooks)
    : Solver(ranks, countries / countries_worth_a_rank, options, path_grid, hooks) {}

OwnLevels GrowthSolver::solve_on(const RankGrid& grid, const ProblemFamily& family, const Problem& whole,
                                 bool is_path) {
  OwnLevels levels;
  grid.run([&] {
    const Layout layout(grid, whole.countries(), whole.years);
    const auto stay_at_or_calibrated = [&](const Paths* year) {
      return layout.fill(year != nullptr ? stay_at(*year, whole.rules)
                                         : guess_initial_steady_state(whole.economy, whole.rules, whole.initial_gdp));
    };
    std::optional<Problem> problem;
    std::optional<StackedSystem> system;
    const auto own_levels = [&] { return OwnLevels{levels_of(*system), layout.countries}; };
    Homotopy homotopy = outline(family, is_path);
    homotopy.origin = [&] { return stay_at_or_calibrated(family.origin); };
    homotopy.guess = [&] {
      return is_path ? layout.fill(guess_path(whole, *family.origin, *family.near, family.on_impact))
                     : stay_at_or_calibrated(family.near);
    };
    if (is_path)
      homotopy.earlier_result = [&] {
        return family.earlier != nullptr ? unknowns_of(*family.earlier, whole) : Table{};
      };
    const auto build = [&](double share) -> StackedSystem& {
      system.reset();
      return system.emplace(layout, problem.emplace(family.problem(share)));
    };
    homotopy.system = build;
    homotopy.explain_failure = [&](double share, const Buffer& x) {
      Buffer error(x.size());
      build(share).evaluate(x.data(), error.data());
      return explain_by_lost_income(grid.all(), own_levels(), whole);
    };
    // The paper has no algorithm for the long run with assets.
    const bool by_tatonnement = options().method == Method::tatonnement && whole.rules.saving <= SavingRule::bond;
    homotopy.method = [&](Buffer& x, const AttemptOptions& attempt) {
      AttemptResult result = by_tatonnement ? solve_by_tatonnement(*system, x, attempt, family.name)
                                            : solve_by_newton(*system, x, attempt, met_thin_trade_);
      // A sweep extrapolates from solutions, and would take those lanes further afield with every case.
      layout.refresh_spare_lanes(x);
      return result;
    };
    const Buffer x = follow(grid, homotopy, is_path, [&] { return system->numeraire().largest_term(); });
    levels = own_levels();
  });
  // Ranks that this grid left idle may take part in the next problem.
  int thin = met_thin_trade_ ? 1 : 0;
  ranks().broadcast(thin);
  met_thin_trade_ = thin == 1;
  return levels;
}

}  // namespace dyntrade
