#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cycles/report/report.hpp"
#include "models/model.hpp"
#include "settings/keys.hpp"

namespace dyntrade::cycles {

/// A sweep keeps only the statistics, so a model may then skip its paths and long tables.
enum class Detail { everything, statistics };

/// A scenario that has been checked and whose data have been read. It throws NoSolution or sets Report::failure.
using Run = std::function<Report(Detail)>;

/// What `dyntrade cycles` and `dyntrade sweep` know of a model. Nothing here is collective.
struct CyclesModel {
  /// The value of `model.name` that chooses it.
  std::string name;
  /// All but `model.name`.
  std::vector<Key> keys;
  /// Gets the settings with their defaults. Throws InputError for whatever the keys' own ranges cannot catch.
  std::function<Run(const Settings&)> prepare;
  /// The files that it would read, from settings not yet checked. May be left empty by a model that reads none.
  std::function<std::vector<InputFile>(const Settings&)> input_files;
};

/// Every model. A new one gets a line in registry.cpp.
const std::vector<CyclesModel>& models();

/// Whether the settings name a model, as no scenario of the growth model does.
bool is_cycles_scenario(const Settings& settings);
/// The model that `model.name` chooses.
const CyclesModel& chosen_model(const Settings& settings);
/// With `model.name`.
Keys keys_of(const CyclesModel& model);

struct CyclesScenario {
  std::string model;
  /// Every key, with the defaults.
  Settings settings;
  Run run;
};

/// Checks everything and solves nothing. Throws InputError.
CyclesScenario prepare(const Settings& settings);

}  // namespace dyntrade::cycles
