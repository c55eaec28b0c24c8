#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "models/case_output.hpp"
#include "models/verification.hpp"
#include "parallel/communicator.hpp"
#include "parallel/grid_shape.hpp"
#include "parallel/task_farm.hpp"
#include "restart/former_defaults.hpp"
#include "restart/schedule.hpp"
#include "settings/keys.hpp"

namespace dyntrade {

/// What a model has to say of a valid scenario, before any solve.
struct CheckedScenario {
  /// Such as "world2011: 93 countries, 8556 routes, 2115 zero flows"; empty for a model without data.
  std::string data;
  /// A sentence for each shock.
  std::vector<std::string> shocks;
  /// Anything else worth knowing, such as the memory that a solve needs.
  std::vector<std::string> remarks;
  std::vector<std::string> warnings;
  /// Every key in force.
  Settings resolved;
};

/// For one case of a sweep, or one call from Python.
struct CaseOptions {
  bool store_paths = false;
  /// A case of more than a second or so should call it between its steps, on the group's first rank, and throw
  /// Interrupted on every rank once it returns false.
  KeepGoing keep_going;
  /// The results of an earlier solve to start from, where they fit the case.
  std::optional<std::filesystem::path> first_guess;
  /// Keep the whole solution in memory, for a caller that may want its files later.
  bool keep_results = false;
  /// In a sweep, the case's value of each key that varies. A model may start from the cases near it.
  std::vector<std::string> place;
};

/// For a scenario that is solved on its own.
struct RunOptions {
  std::filesystem::path folder;
  GridShape grid;
  CheckpointTimes times;
  std::optional<std::filesystem::path> first_guess;
};

/// All that the commands and the sweeps know of a model. Each rank has one object, which may keep the data that it has
/// read. The settings are as the user gave them, unchecked and without [sweep]. Collective methods throw on every rank.
class Model {
 public:
  virtual ~Model() = default;

  /// The command that solves one of its scenarios: "solve" or "cycles".
  virtual std::string command() const = 0;
  /// The value of model.name that chooses it; empty for a model that `claims` its scenarios instead.
  virtual std::string name() const { return {}; }
  /// Whether a scenario without model.name is this model's. Not collective, but all ranks must agree.
  virtual bool claims(const Settings& /*settings*/) const { return false; }

  virtual const Keys& keys() const = 0;
  virtual std::vector<ChangedDefault> changed_defaults() const { return {}; }
  /// Not collective. A checkpoint is refused once any of these has changed.
  virtual std::vector<InputFile> input_files(const Settings& /*settings*/) const { return {}; }

  /// Collective. Throws the InputError that a solve would, and solves nothing. Rank 0's answer counts.
  virtual CheckedScenario check(const Communicator& ranks, const Settings& settings,
                                const std::optional<std::filesystem::path>& first_guess) = 0;

  /// The columns of the table in what `solve` returns.
  virtual TableLayout layout() const = 0;
  /// Collective. Solves to named arrays, and prints nothing. Rank 0's answer counts.
  virtual CaseOutput solve(const Communicator& ranks, const Settings& settings, const CaseOptions& options) = 0;
  /// Collective. Solves, writes the model's result files to the folder and prints its tables.
  virtual void solve_to_folder(const Communicator& ranks, Settings settings, const RunOptions& options) = 0;

  /// Not collective. Checks a results file against the model's conditions; nothing where another model wrote it.
  virtual std::optional<Verification> verify(const std::filesystem::path& /*results*/) const { return std::nullopt; }
};

}  // namespace dyntrade
