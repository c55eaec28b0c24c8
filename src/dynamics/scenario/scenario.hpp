#pragma once

#include <memory>
#include <string>
#include <vector>

#include "data/data_cache.hpp"
#include "data/world_data.hpp"
#include "dynamics/model/experiment.hpp"
#include "dynamics/scenario/scenario_keys.hpp"
#include "settings/settings.hpp"

namespace dyntrade {

struct OutputOptions {
  /// Counted from 1: in order, each once, none past the horizon.
  std::vector<int> flow_years;
};

/// Everything that a run of a dynamic model was asked to do.
struct Scenario {
  std::shared_ptr<const WorldData> data;
  Experiment experiment;
  OutputOptions output;
  CountryList countries;

  /// Every key in force, with defaults, the preset's values and absolute paths: its to_toml() is a scenario that
  /// repeats the run, and its entries() are the flat keys and values.
  Settings resolved;
  /// Where the data were read.
  std::filesystem::path data_folder;
  /// "world2011: 93 countries, 8556 routes, 2115 zero flows"; every run shows it.
  std::string data_summary;
  /// Whether `calibrate --fit` made the data.
  bool data_fitted = false;
  std::vector<std::string> warnings;
};

/// Collective. Checks every key and reads the data, or throws InputError on every rank. The cross-checks of
/// check_experiment() are left to the solve.
Scenario resolve_scenario(const Communicator& ranks, const Settings& settings, DataCache& cache);
Scenario resolve_scenario(const Communicator& ranks, const Settings& settings);

}  // namespace dyntrade
