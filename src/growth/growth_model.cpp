#include "growth/growth_model.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "dynamics/model/sector_parameters.hpp"
#include "files/archive.hpp"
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

/// Otherwise the price index of the varieties is not finite. `place` starts the message.
void require_theta_above_eta(const Parameters& parameters, const std::string& place = "") {
  if (parameters.theta > parameters.eta - 1) return;
  throw InputError(
      fmt::format("{}model.theta is {} and must exceed model.eta - 1, which is {}; raise theta or lower eta", place,
                  parameters.theta, parameters.eta - 1));
}

constexpr const char* for_sectors_only =
    "this key is for the model with sectors, and these data are calibrated to prices; remove it, use data with "
    "sectors such as sectors2022, or set economy.calibration = \"shares\"";

/// This guards the library's callers, since a scenario is checked key by key.
void require_one_sector_parameters(const Parameters& parameters) {
  require_theta_above_eta(parameters);
  const std::vector<std::string> keys = changed_sector_keys(parameters);
  if (!keys.empty()) throw InputError(keys.front() + ": " + for_sectors_only);
}

void transfer_costs(auto& file, auto& economy) {
  file.parts("/economy/iceberg", economy.iceberg, economy.countries(), {economy.iso.size(), economy.iso.size()},
             "Iceberg costs d, [importer, exporter]");
}

class GrowthModel : public TradeModel {
 public:
  bool suits(const WorldData& /*data*/) const override { return true; }
  bool suits(const Economy& /*economy*/) const override { return true; }
  bool suits(const Hdf5Reader& /*results*/) const override { return true; }

  ModelScope scope() const override {
    return {
        .refused_shock_keys =
            {{"sectors",
              "these data are calibrated to prices and have one traded good; remove the key, or use data with sectors, "
              "such as sectors2022"},
             {"productivity", "this key is for data with sectors; use productivity_intermediates for the traded good"},
             {"export_tax", for_sectors_only}},
        .knows_cost_levels = true};
  }

  void complete(Scenario& scenario, const DataSet& data, CountryNames& /*names*/, Faults& faults) const override {
    const Parameters& parameters = scenario.experiment.parameters;
    const char* given = scenario.resolved.is_given("model.theta") ? "model.theta" : "model.eta";
    require_theta_above_eta(parameters, scenario.resolved.at(given).origin.place + ": ");
    for (const char* key : {"model.theta_scale", "model.sector_theta"}) {
      if (!scenario.resolved.has(key) && scenario.resolved.children(key).empty()) continue;
      faults.add(scenario.resolved.place(key),
                 "these data are calibrated to prices and have one traded good; use model.theta");
    }
    for (const std::string& key : sector_model_keys()) {
      if (scenario.resolved.is_given(key) || !scenario.resolved.children(key).empty())
        faults.add(scenario.resolved.place(key), for_sectors_only);
      scenario.resolved.erase(key);
    }
    if (parameters.one_final_price) data.require_no_gaps("gdp_nominal", "the price of GDP under model.one_final_price");
    if (auto moved = trade_moved_by_floor(data.world, parameters)) scenario.warnings.push_back(*moved);
    std::ranges::move(routes_not_moved(data.world, scenario.experiment), std::back_inserter(scenario.warnings));
  }

  MemoryNeed memory_estimate(const WorldData& data, const Experiment& experiment, int ranks) const override {
    return solve_memory_estimate(data, experiment, ranks);
  }

  Economy calibrate(const Communicator& ranks, const WorldData& data, const Parameters& parameters) const override {
    require_one_sector_parameters(parameters);
    return calibrate_to_prices(ranks, data, parameters);
  }

  void fetch_importers(Economy& copy, const Communicator& from, Slice importers) const override {
    copy.iceberg = fetch_rows(from, copy.iceberg, importers);
  }

  void check_economy(const Economy& economy) const override { dyntrade::check_economy(economy); }

  std::vector<std::string> check_trade(const Economy& economy, const Experiment& experiment) const override {
    require_one_sector_parameters(experiment.parameters);
    return check_routes(economy, experiment);
  }

  std::vector<std::string> compare_with_data(const WorldData& data, const Solution& solution) const override {
    const std::optional<std::string> warning = distance_from_data(data, solution.initial_steady_state);
    return warning ? std::vector{*warning} : std::vector<std::string>{};
  }

  int longest_row(const Economy& /*economy*/, const Parameters& /*parameters*/) const override { return 64; }

  GridShape best_grid(const Economy& economy, const Experiment& experiment, int ranks) const override {
    return choose_grid({economy.countries(), experiment.solver.horizon, experiment.parameters.holds_bonds()}, ranks);
  }

  std::unique_ptr<Solver> solver(const Communicator& ranks, const Economy& economy, const SolverOptions& options,
                                 GridShape grid, const SolveHooks& hooks) const override {
    return std::make_unique<GrowthSolver>(ranks, economy.countries(), options, grid, hooks);
  }

  WorldData starting_trade(const Solution& solution) const override {
    const Economy& economy = solution.economy;
    Table flows = untaxed_flows(economy, solution.initial_steady_state, solution.experiment.parameters.theta);
    return {.iso = economy.iso, .flows = std::move(flows), .holders = economy.holders};
  }

  void save_economy(archive::Saver& file, const Solution& solution) const override {
    transfer_costs(file, solution.economy);
  }
  void load_economy(archive::Loader& file, Solution& solution) const override {
    transfer_costs(file, solution.economy);
  }

  RoutesInForce routes(const Solution& solution, const Timeline& timeline, int year,
                       std::span<const int> importers) const override {
    const std::span<const int> own = rows_within(importers, solution.economy.iceberg.held());
    const Table rows(static_cast<int>(own.size()), solution.economy.countries());
    RoutesInForce in_force{{rows}, {rows}};
    for (const int k : rows.held())
      timeline.routes_into(own[k], year, solution.experiment.parameters.theta, in_force.iceberg[0].row(k),
                           in_force.tariff[0].row(k));
    return in_force;
  }

  RouteTableNames route_table_names(const Economy& economy) const override {
    return {"iceberg",
            "Iceberg costs d, infinite across a closed border",
            "[importer, exporter]",
            {economy.countries(), economy.countries()}};
  }

  void write_flows(const Solution& solution, std::span<const int> years, const AddText& add) const override {
    dyntrade::write_flows(solution, years, add);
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
