#pragma once

#include <functional>
#include <span>
#include <string>

#include "dynamics/shocks/timeline.hpp"
#include "dynamics/solve/solution.hpp"

namespace dyntrade {

/// π, [importer, exporter], in one row of an equilibrium under the routes then in force, for the importers that those
/// hold.
Table trade_shares(const Paths& paths, int row, const Timeline::Routes& routes, double theta);

/// What the exporters receive in a steady state with the economy's own costs, in the same form.
Table untaxed_flows(const Economy& economy, const Paths& steady_state, double theta);

/// See TradeModel::write_flows.
void write_flows(const Solution& solution, std::span<const int> years,
                 const std::function<void(const std::string&)>& add);

}  // namespace dyntrade
