#pragma once

#include "dynamics/model/experiment.hpp"

namespace dyntrade {

/// Throws InputError for subsidies that make a good free, and for closed borders or embargoes that leave a country
/// trade in one direction only. Returns warnings of routes that do not stay closed.
std::vector<std::string> check_routes(const Economy& economy, const Experiment& experiment);

}  // namespace dyntrade
