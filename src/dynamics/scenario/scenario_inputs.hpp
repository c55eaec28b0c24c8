#pragma once

#include <vector>

#include "restart/former_defaults.hpp"

/// What a checkpoint of a dynamic model must record besides the scenario's keys.
namespace dyntrade {

/// The data files and files of routes that a scenario names, whether or not it is valid.
std::vector<InputFile> scenario_files(const Settings& settings);

std::vector<ChangedDefault> changed_scenario_defaults();

}  // namespace dyntrade
