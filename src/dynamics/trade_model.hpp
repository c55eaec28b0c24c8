#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "dynamics/results/results_file.hpp"
#include "dynamics/scenario/scenario.hpp"
#include "dynamics/shocks/model_scope.hpp"
#include "dynamics/solve/solver.hpp"
#include "parallel/memory.hpp"

namespace dyntrade {

class CountryNames;
class Hdf5Reader;
struct CaseOutput;

namespace archive {
class Loader;
class Saver;
}  // namespace archive

namespace verify {
class MarketChecks;
}  // namespace verify

/// The costs and taxes of one year, by sector, with a row for each of some importers. The one-sector model has one
/// sector here, and no export taxes.
struct RoutesInForce {
  std::vector<Table> iceberg, tariff, export_tax;
};

/// Those of some rows, which are in order, that lie within `held`.
inline std::span<const int> rows_within(std::span<const int> rows, Slice held) {
  return {std::ranges::lower_bound(rows, held.first), std::ranges::lower_bound(rows, held.past())};
}

/// How results.h5 keeps a table of routes. The last two axes are the importer and the exporter.
struct RouteTableNames {
  std::string costs, costs_description, axes;
  std::vector<int> shape;
};

/// Collective. Adds every rank's text to a file, in the order of the ranks.
using AddText = std::function<void(const std::string& text)>;

/// What sets one dynamic model apart: how goods are made and traded. Households, capital, closures, the timing of
/// shocks, welfare, checkpoints and most of the results are the same in all of them, and live in this folder.
///
/// A method that takes data, an economy or a solution is collective over their holders, unless it says otherwise.
class TradeModel {
 public:
  virtual ~TradeModel() = default;

  /// Whether these data, this economy or this results file can be of this model. Not collective.
  virtual bool suits(const WorldData& data) const = 0;
  virtual bool suits(const Economy& economy) const = 0;
  virtual bool suits(const Hdf5Reader& results) const = 0;

  /// Not collective.
  virtual ModelScope scope() const = 0;
  /// Reads the keys that are this model's alone, and adds its faults and warnings to the scenario's. `names` are
  /// those of the data before any merging.
  virtual void complete(Scenario& scenario, const DataSet& data, CountryNames& names, Faults& faults) const = 0;
  /// The bytes that a solve needs, the economy and the results included.
  virtual MemoryNeed memory_estimate(const WorldData& data, const Experiment& experiment, int ranks) const = 0;

  /// Collective. The ranks become the economy's holders.
  virtual Economy calibrate(const Communicator& ranks, const WorldData& data, const Parameters& parameters) const = 0;
  /// Changes a copy of an economy that `from` hold, so that this rank holds `importers` as one of the copy's holders.
  virtual void fetch_importers(Economy& copy, const Communicator& from, Slice importers) const = 0;
  /// Throws InputError where a program has edited the economy into one that calibration could not give. Not collective.
  virtual void check_economy(const Economy& economy) const = 0;
  /// Throws InputError for shocks that leave trade no equilibrium, and returns warnings.
  virtual std::vector<std::string> check_trade(const Economy& economy, const Experiment& experiment) const = 0;
  /// Warnings of where the starting economy is not the data.
  virtual std::vector<std::string> compare_with_data(const WorldData& data, const Solution& solution) const = 0;

  /// The most numbers that any array of a solve has for one country and year.
  virtual int longest_row(const Economy& economy, const Parameters& parameters) const = 0;
  /// The grid of at most `ranks` that should be fastest.
  virtual GridShape best_grid(const Economy& economy, const Experiment& experiment, int ranks) const = 0;
  /// Collective. The solver refers to `hooks`, which must outlive it.
  virtual std::unique_ptr<Solver> solver(const Communicator& ranks, const Economy& economy,
                                         const SolverOptions& options, GridShape grid,
                                         const SolveHooks& hooks) const = 0;

  /// The codes, flows and tariffs of the starting economy, for a solve that was given no data.
  virtual WorldData starting_trade(const Solution& solution) const = 0;
  /// The data and parameters that are this model's alone, in results.h5 and among the arrays of a sweep's case.
  virtual void save_economy(archive::Saver& file, const Solution& solution) const = 0;
  virtual void load_economy(archive::Loader& file, Solution& solution) const = 0;
  virtual void add_to_case(CaseOutput& /*output*/, const Solution& /*solution*/) const {}
  /// What is printed below the table of gains.
  virtual std::string printed_details(const Solution& /*solution*/) const { return {}; }
  /// A note on how far the early years can be believed, or nothing. Not collective.
  virtual std::string note_on_short_run(const Solution& /*solution*/) const { return {}; }
  /// The routes in force in a year, as results.h5 keeps them, into those of `importers` that this rank holds.
  virtual RoutesInForce routes(const Solution& solution, const Timeline& timeline, int year,
                               std::span<const int> importers) const = 0;
  virtual RouteTableNames route_table_names(const Economy& economy) const = 0;
  /// Gives the text of flows.csv in pieces, for years that count from 1 and lie within the horizon.
  virtual void write_flows(const Solution& solution, std::span<const int> years, const AddText& add) const = 0;
  /// The text of static.csv; empty for a model that has no such file.
  virtual std::string static_csv(const Solution& /*solution*/) const { return {}; }
  /// The conditions for firms and trade, restated for `verify`. They refer to `results`, which must outlive them.
  virtual std::unique_ptr<verify::MarketChecks> market_checks(const StoredResults& results) const = 0;
};

/// src/registry.cpp lists them. The first that suits is chosen, and the last suits everything.
std::span<const TradeModel* const> trade_models();

/// The model for data, an economy or a results file.
const TradeModel& trade_model(const auto& subject) {
  return **std::ranges::find_if(trade_models(), [&](const TradeModel* model) { return model->suits(subject); });
}

}  // namespace dyntrade
