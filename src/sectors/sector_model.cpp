#include "sectors/sector_model.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "data/countries/country_names.hpp"
#include "dynamics/model/sector_parameters.hpp"
#include "dynamics/shocks/unmoved_routes.hpp"
#include "models/model.hpp"
#include "sectors/model/accounts.hpp"
#include "sectors/model/parameter_checks.hpp"
#include "sectors/model/routes.hpp"
#include "sectors/model/sector_checks.hpp"
#include "sectors/model/shock_checks.hpp"
#include "sectors/results/benchmark_report.hpp"
#include "sectors/results/sector_changes.hpp"
#include "sectors/results/sector_flows.hpp"
#include "sectors/results/stored_economy.hpp"
#include "sectors/solve/benchmark.hpp"
#include "sectors/solve/sector_costs.hpp"
#include "sectors/solve/sector_solver.hpp"
#include "sectors/verify/sector_markets.hpp"

namespace dyntrade {
namespace {

/// Lays the keys of a table such as [model.sector_theta] over `values`. A merged sector takes the value that all of its
/// members are given.
std::vector<double> by_sector(const Scenario& scenario, const DataDetail& detail, const std::string& table,
                              std::vector<double> values, CountryNames& names, Faults& faults) {
  const Settings& settings = scenario.resolved;
  const std::vector<std::string>& members = names.countries().sectors;
  std::vector<std::string> key_of(members.size());
  for (const std::string& name : settings.children(table)) {
    const std::string key = table + "." + name;
    for (const int member : names.sectors_of_name(name, settings.place(key))) {
      if (!key_of[member].empty())
        faults.add(settings.place(key), members[member] + " has a value already; give each sector one");
      key_of[member] = key;
    }
  }
  for (int s = 0; s < std::ssize(values); ++s) {
    const std::vector<int> own = detail.is_merged() ? members_by_place(detail.group_of)[s] : std::vector{s};
    const auto given = std::ranges::find_if(own, [&](int member) { return !key_of[member].empty(); });
    if (given == own.end()) continue;
    values[s] = settings.number(key_of[*given]);
    const auto other = std::ranges::find_if(
        own, [&](int member) { return key_of[member].empty() || settings.number(key_of[member]) != values[s]; });
    if (other == own.end()) continue;
    faults.add(settings.place(key_of[*given]),
               fmt::format("{0} is merged with {1} into {2}, which can have only one value; set {3}.{2} instead, or "
                           "keep them apart",
                           members[*given], members[*other], scenario.data->sectors->code[s], table));
  }
  return values;
}

void read_sector_parameters(Scenario& scenario, const DataDetail& detail, CountryNames& names, Faults& faults) {
  Parameters& parameters = scenario.experiment.parameters;
  for (const SectorParameter& parameter : sector_parameters()) {
    const std::string table = "model." + parameter.name;
    if (scenario.resolved.children(table).empty()) continue;
    const std::vector elsewhere(scenario.data->sectors->code.size(), (parameters.*parameter.in_sector)(0));
    parameters.*parameter.member = by_sector(scenario, detail, table, elsewhere, names, faults);
  }
}

std::vector<double> read_elasticities(Scenario& scenario, const DataDetail& detail, CountryNames& names,
                                      Faults& faults) {
  const Settings& settings = scenario.resolved;
  const SectorData& data = *scenario.data->sectors;
  const double common = scenario.experiment.parameters.theta;
  std::vector<double> theta =
      by_sector(scenario, detail, "model.sector_theta",
                settings.is_given("model.theta") ? std::vector(data.code.size(), common) : data.theta, names, faults);
  std::vector<std::string> assumed;
  for (std::size_t s = 0; s < theta.size(); ++s) {
    if (std::isnan(theta[s])) assumed.push_back(data.code[s]);
    theta[s] = (std::isnan(theta[s]) ? common : theta[s]) *
               (settings.has("model.theta_scale") ? settings.number("model.theta_scale") : 1);
  }
  if (assumed.size() == theta.size()) {
    scenario.data_summary += fmt::format(", with theta = {:g}", theta[0]);
  } else if (!assumed.empty()) {
    scenario.warnings.push_back(
        fmt::format("sectors.csv has no theta for {}, so {:g} is assumed; set model.sector_theta for them",
                    listed(assumed), common));
  }
  return theta;
}

/// The scenario in full must repeat the run, so it keeps no default that would mean something else once written down.
void drop_keys_of_one_sector_model(Scenario& scenario) {
  Settings& settings = scenario.resolved;
  if (!settings.is_given("model.theta")) settings.erase("model.theta");
  for (const char* key : {"model.eta", "model.nu_c", "model.nu_x", "model.nu_m", "economy.cost_floor"}) {
    if (settings.is_given(key)) {
      scenario.warnings.push_back(settings.place(key) + " has no effect on data that are calibrated to shares");
    } else {
      settings.erase(key);
    }
  }
}

/// The scenario in full keeps no default that has no effect, since it would draw a warning once written down. Values
/// other than the default are warned of by check_trade, which the library's callers reach too.
void check_parameters(Scenario& scenario, const Economy& economy, Faults& faults) {
  Settings& settings = scenario.resolved;
  const Parameters& parameters = scenario.experiment.parameters;
  for (const auto& [key, message] : sectors::meaningless_parameters(parameters, economy))
    faults.add(settings.place(key), message);
  for (const auto& [key, is_changed, warning] : sectors::idle_keys(parameters, economy)) {
    if (is_changed) continue;
    if (settings.is_given(key)) {
      scenario.warnings.push_back(warning);
    } else {
      settings.erase(key);
    }
  }
}

constexpr const char* needs_prices =
    "the fixed-price preset, or one_final_price, calibrates to the price of GDP, which data with shares do not have; "
    "use fixed-rate";

class SectorModel : public TradeModel {
 public:
  bool suits(const WorldData& data) const override { return data.sectors != nullptr; }
  bool suits(const Economy& economy) const override { return economy.sectors != nullptr; }
  bool suits(const Hdf5Reader& results) const override { return results.has("/sectors"); }

  ModelScope scope() const override {
    return {.refused_shock_keys = {{"productivity_intermediates",
                                    "with sectors any good can be an input; use productivity, and list the sectors"}},
            .without_capital_data =
                "data that are calibrated to shares have no capital stocks; use initial.capital_multiple",
            .has_tariffs_in_force = true};
  }

  void complete(Scenario& scenario, const DataSet& data, CountryNames& names, Faults& faults) const override {
    Parameters& parameters = scenario.experiment.parameters;
    if (parameters.one_final_price) {
      faults.add(scenario.resolved.place(scenario.resolved.is_given("model.one_final_price") ? "model.one_final_price"
                                                                                             : "model.preset"),
                 needs_prices);
    }
    parameters.sector_theta = read_elasticities(scenario, data.detail, names, faults);
    read_sector_parameters(scenario, data.detail, names, faults);
    drop_keys_of_one_sector_model(scenario);
    Accounts accounts = read_accounts(data.world, parameters, data.world.holders);
    std::vector<Table> costs;
    for (int s = 0; s < accounts.shares.sectors() && needs_cost_levels(scenario.experiment.shocks); ++s)
      costs.push_back(head_ries_costs(accounts.shares, s));
    const auto has_cost = [&](int i, int j, int sector) { return costs[sector](i, j) > 1; };
    std::ranges::move(accounts.warnings, std::back_inserter(scenario.warnings));
    std::ranges::move(unmoved_routes(data.world, scenario.experiment.shocks, has_cost),
                      std::back_inserter(scenario.warnings));
    check_parameters(scenario,
                     {.iso = data.world.iso,
                      .sector_code = data.world.sectors->code,
                      .capital_shares = accounts.capital_shares,
                      .sectors = std::make_shared<const SectorEconomy>(std::move(accounts.shares))},
                     faults);
  }

  MemoryNeed memory_estimate(const WorldData& data, const Experiment& experiment, int ranks) const override {
    return sectors::memory_estimate(data, experiment, ranks);
  }

  Economy calibrate(const Communicator& ranks, const WorldData& data, const Parameters& parameters) const override {
    if (parameters.one_final_price) throw InputError(needs_prices);
    data.holders.on_each([&] { sectors::check_sector_data(data, parameters); });
    return sectors::solve_benchmark(ranks, data, parameters);
  }

  void fetch_importers(Economy& copy, const Communicator& from, Slice importers) const override {
    const auto benchmark = std::make_shared<SectorEconomy>(*copy.sectors);
    benchmark->holders = copy.holders;
    benchmark->trade_shares = fetch_rows(from, benchmark->trade_shares, importers);
    benchmark->tariffs = fetch_rows(from, benchmark->tariffs, importers);
    benchmark->use_shares = fetch_tables(from, benchmark->use_shares, importers);
    copy.sectors = benchmark;
  }

  void check_economy(const Economy& economy) const override { sectors::check_sector_economy(economy); }

  std::vector<std::string> check_trade(const Economy& economy, const Experiment& experiment) const override {
    const Parameters& parameters = experiment.parameters;
    sectors::check_sector_lists(parameters, economy.sector_count());
    Faults faults;
    for (const auto& [key, message] : sectors::meaningless_parameters(parameters, economy)) faults.add(key, message);
    faults.throw_if_any();
    sectors::check_shocked_trade(economy, experiment);
    std::vector<std::string> warnings;
    for (const sectors::IdleKey& idle : sectors::idle_keys(parameters, economy)) {
      if (idle.is_changed) warnings.push_back(idle.warning);
    }
    return warnings;
  }

  std::vector<std::string> compare_with_data(const WorldData& data, const Solution& solution) const override {
    return sectors::distance_from_data(data, solution.economy);
  }

  int longest_row(const Economy& economy, const Parameters& parameters) const override {
    return sectors::longest_row(economy.sector_count(), parameters);
  }

  GridShape best_grid(const Economy& economy, const Experiment& experiment, int ranks) const override {
    return sectors::best_grid(economy.countries(), economy.sectors->sectors(), experiment.solver.horizon, ranks);
  }

  std::unique_ptr<Solver> solver(const Communicator& ranks, const Economy& economy, const SolverOptions& options,
                                 GridShape grid, const SolveHooks& hooks) const override {
    return std::make_unique<sectors::SectorSolver>(ranks, *economy.sectors, options, grid, hooks);
  }

  WorldData starting_trade(const Solution& solution) const override {
    const Economy& economy = solution.economy;
    const Timeline unshocked(economy, {});
    SectorData trade{.code = economy.sector_code, .tariffs = economy.sectors->tariffs};
    for (int s = 0; s < trade.sectors(); ++s)
      trade.flows.push_back(sectors::flows_of(economy, unshocked, 1, solution.initial_steady_state, 0, s).values);
    return {.iso = economy.iso,
            .flows = Table::like(trade.flows[0]),
            .sectors = std::make_shared<const SectorData>(trade),
            .holders = economy.holders};
  }

  void save_economy(archive::Saver& file, const Solution& solution) const override {
    sectors::save_economy(file, solution.economy);
    sectors::save_parameters(file, solution.experiment.parameters, solution.economy.sector_count());
  }

  void load_economy(archive::Loader& file, Solution& solution) const override {
    sectors::load_economy(file, solution.economy);
    sectors::load_parameters(file, solution.experiment.parameters, solution.economy.sector_count());
    solution.experiment.parameters.sector_theta = solution.economy.sectors->theta;
  }

  void add_to_case(CaseOutput& output, const Solution& solution) const override {
    sectors::add_to_case(output, solution.economy, solution.experiment.parameters);
  }

  std::string printed_details(const Solution& solution) const override { return sectors::sector_changes(solution); }

  std::string note_on_short_run(const Solution& solution) const override {
    return sectors::note_on_frictions(solution.experiment.parameters, solution.economy.sector_count());
  }

  RoutesInForce routes(const Solution& solution, const Timeline& timeline, int year,
                       std::span<const int> importers) const override {
    return sectors::routes_in_force(solution.economy, timeline, year, importers);
  }

  RouteTableNames route_table_names(const Economy& economy) const override {
    return {"cost_change",
            "Iceberg costs over those at the start, infinite across a closed border",
            "[sector, importer, exporter]",
            {economy.sectors->sectors(), economy.countries(), economy.countries()}};
  }

  void write_flows(const Solution& solution, std::span<const int> years, const AddText& add) const override {
    sectors::write_flows(solution, years, add);
  }

  std::string static_csv(const Solution& solution) const override { return sectors::static_csv(solution); }

  std::unique_ptr<verify::MarketChecks> market_checks(const StoredResults& results) const override {
    return verify::sector_markets(results);
  }
};

}  // namespace

const TradeModel& sector_model() {
  static const SectorModel model;
  return model;
}

}  // namespace dyntrade
