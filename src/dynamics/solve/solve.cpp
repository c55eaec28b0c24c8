#include "dynamics/solve/solve.hpp"

#include <chrono>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "dynamics/model/horizon.hpp"
#include "dynamics/shocks/shock_sentences.hpp"
#include "dynamics/solve/trade_target.hpp"
#include "dynamics/solve/transition.hpp"
#include "dynamics/trade_model.hpp"

namespace dyntrade {
namespace {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) { return std::chrono::duration<double>(Clock::now() - start).count(); }

GridShape usable_grid(GridShape asked, int ranks, const Economy& economy, const Experiment& experiment) {
  const int countries = economy.countries();
  // The paper's algorithms run through the years in order, so they are spread over countries alone.
  int divisible_years = experiment.solver.method == Method::newton ? experiment.solver.horizon : 1;
  // One grid serves every path, and the path from a surprise is shorter.
  for (const Shock& shock : experiment.shocks)
    divisible_years = std::min(divisible_years, experiment.solver.horizon - shock.announced + 1);
  if (asked.countries == 0 && asked.years == 0) {
    const GridShape best = trade_model(economy).best_grid(economy, experiment, ranks);
    if (best.years <= divisible_years) return best;
    return {std::min(countries, best.countries * best.years / divisible_years), divisible_years};
  }
  if (asked.countries < 1 || asked.years < 1 || 1L * asked.countries * asked.years != ranks) {
    throw InputError(
        fmt::format("--grid {}x{} needs {} ranks, but the solve has {}: change one of them, or leave --grid out",
                    asked.countries, asked.years, 1L * asked.countries * asked.years, ranks));
  }
  return {std::min(asked.countries, countries), std::min(asked.years, divisible_years)};
}

/// Fills in the size of a cut that is given by the trade it should bring, and says whether there is one.
bool size_targeted_cut(const Communicator& ranks, const Economy& economy, Experiment& experiment, GridShape grid) {
  const auto targeted =
      std::ranges::find_if(experiment.shocks, [](const Shock& shock) { return shock.trade_to_gdp.has_value(); });
  if (targeted == experiment.shocks.end()) return false;
  const SolveHooks no_hooks;
  const std::unique_ptr<Solver> solver = trade_model(economy).solver(ranks, economy, experiment.solver, grid, no_hooks);
  SteadyStates steady_states(*solver, economy, experiment.parameters);
  const auto balanced = [&](double cut) {
    targeted->size = cut;
    return steady_states.balanced(experiment.shocks).trade_to_gdp(0);
  };
  std::function<double(double)> with_imbalances;
  if (experiment.parameters.closure == Closure::bond || experiment.parameters.closure == Closure::uzawa) {
    with_imbalances = [&](double cut) {
      targeted->size = cut;
      return solve_outcome(*solver, steady_states, economy, experiment, experiment.shocks, nullptr)
          .steady_state.trade_to_gdp(0);
    };
  }
  targeted->size = cut_for_trade_target(*targeted, balanced, with_imbalances);
  return true;
}

std::string horizon_warning(const Solution& solution) {
  auto worst = horizon_shortfall(solution.experiment, solution.initial_steady_state, solution.outcome);
  if (solution.no_shock) {
    const auto other = horizon_shortfall(solution.experiment, solution.initial_steady_state, *solution.no_shock);
    if (other && (!worst || other->horizon > worst->horizon)) worst = other;
  }
  if (!worst) return {};
  return fmt::format(
      "a horizon of {} years is too short: gains may be off by about {:.2g} points; solver.horizon = {} would do",
      solution.experiment.solver.horizon, worst->error, worst->horizon);
}

void require_finite(const Welfare& welfare, const Economy& economy) {
  for (int i = 0; i < economy.countries(); ++i) {
    if (std::isfinite(welfare.dynamic_gain[i] + welfare.steady_state_gain[i] + welfare.static_gain[i])) continue;
    throw NoSolution("the gains of " + economy.iso[i] + " overflow: the parameters or the shock are too extreme");
  }
}

/// From rank 0, so that unlike processors agree to the last digit.
void share_verdict(const Communicator& ranks, Solution& solution, std::string& warning) {
  Welfare& welfare = solution.welfare;
  for (auto* column : {&welfare.dynamic_gain, &welfare.steady_state_gain, &welfare.static_gain, &welfare.half_life}) {
    ranks.broadcast(*column);
  }
  ranks.broadcast(warning);
  MPI_Bcast(&solution.statistics, sizeof solution.statistics, MPI_BYTE, 0, ranks.handle());
}

Solution solve_since(Clock::time_point start, const Communicator& ranks, Economy given_economy,
                     const Experiment& given_experiment, GridShape asked_grid, const SolveHooks& hooks) {
  Solution solution{.economy = std::move(given_economy), .experiment = given_experiment};
  const Economy& economy = solution.economy;
  Experiment& experiment = solution.experiment;
  solution.warnings = check_experiment(economy, experiment);
  const GridShape grid = usable_grid(asked_grid, ranks.size(), economy, experiment);
  if (size_targeted_cut(ranks, economy, experiment, grid)) solution.warnings = check_experiment(economy, experiment);

  const std::unique_ptr<Solver> solver = trade_model(economy).solver(ranks, economy, experiment.solver, grid, hooks);
  SteadyStates steady_states(*solver, economy, experiment.parameters);
  solution.initial_steady_state = steady_states.initial();
  if (!experiment.initial.is_steady_state()) {
    solution.no_shock = solve_outcome(*solver, steady_states, economy, experiment, {}, nullptr);
  }
  solution.outcome = solve_outcome(*solver, steady_states, economy, experiment, experiment.shocks, hooks.first_guess);

  solution.welfare =
      measure_welfare(experiment.parameters, solution.initial_steady_state, solution.outcome, solution.no_shock);
  drop_unsettled_half_lives(experiment, solution.outcome, solution.welfare.half_life);
  std::string warning = horizon_warning(solution);
  solution.statistics = solver->statistics();
  solution.statistics.solve_seconds = seconds_since(start);
  share_verdict(ranks, solution, warning);
  require_finite(solution.welfare, economy);
  if (!warning.empty()) solution.warnings.push_back(warning);
  // Errors in the equations are relative, so each can move a gain by a hundred times as many points.
  if (const double points = 100 * solution.statistics.residual; points >= harmless_horizon_error) {
    solution.warnings.push_back(
        fmt::format("solver.tolerance = {:g} is loose: gains may be off by up to {:.2g} points; 1e-6 or less would do",
                    experiment.solver.tolerance, points));
  }
  return solution;
}

}  // namespace

Solution solve(const Communicator& ranks, Economy economy, const Experiment& experiment, GridShape grid,
               const SolveHooks& hooks) {
  Solution solution = solve_since(Clock::now(), ranks, std::move(economy), experiment, grid, hooks);
  solution.shock_sentences =
      shock_sentences(solution.experiment, trade_model(solution.economy).starting_trade(solution));
  return gathered(std::move(solution));
}

Solution solve(const Communicator& ranks, const WorldData& data, const Experiment& experiment, GridShape grid,
               const SolveHooks& hooks) {
  return gathered(solve_spread(ranks, data, experiment, grid, hooks));
}

Solution gathered(Solution solution) {
  if (solution.outcome.path.holders.size() == 1) return solution;
  solution.economy = whole_economy(std::move(solution.economy));
  solution.outcome.path = solution.outcome.path.gathered();
  if (solution.no_shock) solution.no_shock->path = solution.no_shock->path.gathered();
  return solution;
}

Solution solve_spread(const Communicator& ranks, const WorldData& data, const Experiment& experiment, GridShape grid,
                      const SolveHooks& hooks) {
  const Clock::time_point start = Clock::now();
  check_ranges(experiment);
  Solution solution = solve_since(start, ranks, trade_model(data).calibrate(ranks, data, experiment.parameters),
                                  experiment, grid, hooks);
  std::ranges::move(trade_model(data).compare_with_data(data, solution), std::back_inserter(solution.warnings));
  solution.shock_sentences = shock_sentences(solution.experiment, data);
  return solution;
}

Economy calibrate(const WorldData& data, const Parameters& parameters) {
  check_ranges({.parameters = parameters});
  return trade_model(data).calibrate({}, data, parameters);
}

Paths solve_steady_state(const Communicator& ranks, const Economy& economy, const Parameters& parameters,
                         const std::vector<Shock>& shocks) {
  const SolveHooks no_hooks;
  const std::unique_ptr<Solver> solver = trade_model(economy).solver(ranks, economy, {}, {1, 1}, no_hooks);
  return SteadyStates(*solver, economy, parameters).balanced(shocks);
}

}  // namespace dyntrade
