// The measurements of the model with sectors that need the library rather than the program.

#include <algorithm>
#include <cmath>

#include "benchmark.hpp"
#include "damped_iteration.hpp"
#include "dynamics/solve/steady_states.hpp"
#include "dynamics/trade_model.hpp"
#include "sectors/engine/matrix_view.hpp"
#include "support/synthetic_world.hpp"

namespace dyntrade::benchmark {
namespace {

Scenario example(const Communicator& ranks) {
  return resolve_scenario(ranks, Settings::read(ranks, test::source_folder() / sector_example));
}

/// Flops a second in a sector's trade sums, and bytes a second over arrays as large as the solve's.
Sample sector_limits(int countries, int years) {
  const sectors::Matrix access = sectors::Matrix::Constant(countries, countries, 0.5);
  const sectors::Matrix supply = sectors::Matrix::Constant(countries, years, 0.5);
  sectors::Matrix sums = supply;
  const double product = best_seconds(50, [&] {
    multiply(sectors::view_of(access), sectors::view_of(supply), {sums.data(), countries, years, years});
  });
  const Eigen::ArrayXd read = Eigen::ArrayXd::Ones(10'000'000);
  Eigen::ArrayXd updated = read;
  const double stream = best_seconds(5, [&] { updated += read; });
  return {2.0 * countries * countries * years / product,
          3.0 * sizeof(double) * static_cast<double>(read.size()) / stream, updated[0]};
}

/// Our time; then the iteration's at its best damping, that damping, its wage updates, and the largest gap in gains.
Sample static_solves(const Communicator& ranks) {
  const Scenario scenario = example(ranks);
  const Experiment& experiment = scenario.experiment;
  const Solution solution = solve(ranks, *scenario.data, experiment);
  const Economy& economy = solution.economy;
  const SolveHooks no_hooks;
  const auto solver = trade_model(economy).solver(ranks, economy, experiment.solver, {1, 1}, no_hooks);
  SteadyStates steady_states(*solver, economy, experiment.parameters);
  const LogStocks stocks = log_stocks_of(steady_states.initial());
  Sample result{best_seconds(3, [&] { steady_states.with_stocks(experiment.shocks, stocks); }), INFINITY};
  for (int tenths = 1; tenths <= 10; ++tenths) {
    StaticSolution theirs;
    const double seconds =
        best_seconds(3, [&] { theirs = solve_by_damped_iteration(economy, experiment.shocks, tenths / 10.0, 1e-11); });
    if (theirs.wage_updates < 0) break;
    if (seconds > result[1]) continue;
    double gap = 0;
    for (int i = 0; i < economy.countries(); ++i)
      gap = std::max(gap, std::abs(theirs.gain[i] - solution.welfare.static_gain[i]));
    result = {result[0], seconds, tenths / 10.0, 1.0 * theirs.wage_updates, gap};
  }
  return result;
}

}  // namespace

Sample measure_sectors(const std::string& job, const Communicator& ranks, WorldSize size) {
  if (job == "limits") return sector_limits(size.countries, size.years);
  if (job == "static") return static_solves(ranks);
  if (job == "dynare") return write_gradual_peer(ranks, size);
  if (job == "write") {
    write_sector_folder("world", size.countries, size.sectors);
    return {};
  }
  const bool slow = job == "frictions";
  const Experiment experiment{
      {.frictions = {slow, slow, slow}}, {{.kind = ShockKind::cost, .size = -0.1}}, {}, {.horizon = size.years}};
  const SolveStatistics statistics =
      solve(ranks, synthetic_sector_world(size.countries, size.sectors, 2022), experiment).statistics;
  return {statistics.solve_seconds, 1.0 * statistics.newton_steps, 1.0 * statistics.krylov_iterations};
}

}  // namespace dyntrade::benchmark
