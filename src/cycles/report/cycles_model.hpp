#pragma once

#include <functional>
#include <memory>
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

/// What sets one business-cycle model apart from the others. Nothing here is collective.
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

/// The model as the registry takes it. In a sweep its table, "statistics", has a row for each case and statistic.
std::shared_ptr<Model> as_model(CyclesModel model);

struct CyclesScenario {
  std::string model;
  /// Every key, with the defaults.
  Settings settings;
  Run run;
};

/// Checks everything and solves nothing. Throws InputError.
CyclesScenario prepare(const CyclesModel& model, const Settings& settings);

}  // namespace dyntrade::cycles
