#pragma once

#include "dynamics/model/experiment.hpp"
#include "settings/keys.hpp"

namespace dyntrade {

/// Every key of a scenario for the main model.
const Keys& scenario_keys();

/// The keys and tables of the frictions, the nests, the resources and the deficit rule.
std::vector<std::string> sector_model_keys();

/// What `solve` runs when it is given no file: the paper's 55% cut.
Settings default_scenario();

/// Reads [model] from resolved settings, and writes into them what the preset supplied.
Parameters resolve_parameters(Settings& settings);

/// Reads [solver] from resolved settings.
SolverOptions solver_options(const Settings& settings);

}  // namespace dyntrade
