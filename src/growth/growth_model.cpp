#include "growth/growth_model.hpp"

#include "growth/model/calibration.hpp"
#include "growth/model/data_warnings.hpp"
#include "growth/model/input_checks.hpp"
#include "growth/model/route_checks.hpp"
#include "growth/results/flows.hpp"
#include "growth/solve/cost_model.hpp"
#include "growth/solve/growth_solver.hpp"
#include "growth/verify/markets.hpp"

namespace dyntrade {
namespace {

class GrowthModel : public TradeModel {
 public:
  void complete(Scenario& scenario, const DataSet& data, CountryNames& /*names*/, Faults& faults) const override {
    const Parameters& parameters = scenario.experiment.parameters;
    for (const char* key : {"model.theta_scale", "model.sector_theta"}) {
      if (!scenario.resolved.has(key) && scenario.resolved.children(key).empty()) continue;
      faults.add(scenario.resolved.place(key),
                 "these data are calibrated to prices and have one traded good; use model.theta");
    }
    if (parameters.one_final_price) data.require_no_gaps("gdp_nominal", "the price of GDP under model.one_final_price");
    if (auto moved = trade_moved_by_floor(data.world, parameters)) scenario.warnings.push_back(*moved);
    std::ranges::move(routes_not_moved(data.world, scenario.experiment), std::back_inserter(scenario.warnings));
  }

  MemoryNeed memory_estimate(const WorldData& data, const Experiment& experiment, int ranks) const override {
    return solve_memory_estimate(data.countries(), experiment, ranks);
  }

  Economy calibrate(const Communicator& ranks, const WorldData& data, const Parameters& parameters) const override {
    const int countries = data.countries();
    const Slice mine = split_evenly(countries, ranks.size(), ranks.rank());
    Economy economy = calibrate_importers(data, parameters, mine.first, mine.count);
    std::vector<int> counts, starts;
    for (int rank = 0; rank < ranks.size(); ++rank) {
      const Slice rows = split_evenly(countries, ranks.size(), rank);
      counts.push_back(rows.count * countries);
      starts.push_back(rows.first * countries);
    }
    MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DOUBLE, economy.iceberg.values().data(), counts.data(), starts.data(),
                   MPI_DOUBLE, ranks.handle());
    return economy;
  }

  void check_economy(const Economy& economy) const override { dyntrade::check_economy(economy); }

  std::vector<std::string> check_trade(const Economy& economy, const Experiment& experiment) const override {
    return check_routes(economy, experiment);
  }

  std::vector<std::string> compare_with_data(const WorldData& data, const Solution& solution) const override {
    const std::optional<std::string> warning = distance_from_data(data, solution.initial_steady_state);
    return warning ? std::vector{*warning} : std::vector<std::string>{};
  }

  GridShape best_grid(const Economy& economy, const Experiment& experiment, int ranks) const override {
    return choose_grid({economy.countries(), experiment.solver.horizon, experiment.parameters.holds_bonds()}, ranks);
  }

  std::unique_ptr<Solver> solver(const Communicator& ranks, const Economy& economy, const SolverOptions& options,
                                 GridShape grid, const SolveHooks& hooks) const override {
    return std::make_unique<GrowthSolver>(ranks, economy.countries(), options, grid, hooks);
  }

  RouteRegime routes(const Solution& solution, const Timeline& timeline, int year) const override {
    Timeline::Routes in_force = timeline.routes(year, solution.experiment.parameters.theta);
    return {std::move(in_force.iceberg), std::move(in_force.tariff), timeline.blocs(year)};
  }

  std::string flows_csv(const Solution& solution, std::span<const int> years) const override {
    return dyntrade::flows_csv(solution, years);
  }

  std::unique_ptr<verify::MarketChecks> market_checks(const StoredResults& results) const override {
    return verify::one_sector_markets(results);
  }
};

}  // namespace

const TradeModel& growth_model() {
  static const GrowthModel model;
  return model;
}

}  // namespace dyntrade
