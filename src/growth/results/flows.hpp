#pragma once

#include <span>
#include <string>

#include "dynamics/shocks/timeline.hpp"
#include "dynamics/solve/solution.hpp"

namespace dyntrade {

/// π, [importer, exporter], in one row of an equilibrium under the routes then in force.
Table trade_shares(const Paths& paths, int row, const Timeline::Routes& routes, double theta);

/// The text of flows.csv. Years count from 1.
std::string flows_csv(const Solution& solution, std::span<const int> years);

}  // namespace dyntrade
