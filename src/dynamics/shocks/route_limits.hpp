#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "dynamics/model/experiment.hpp"
#include "dynamics/shocks/timeline.hpp"

/// What neither dynamic model lets the shocks do to routes. All but the first are collective over the economy's
/// holders.
namespace dyntrade {

/// Calls `use` with the first year of each run of years with the same routes: on the path that is lived, and on each
/// one that households expect before a surprise.
void for_each_regime(const Economy& economy, const Experiment& experiment,
                     const std::function<void(const Timeline& timeline, int year)>& use);

/// Throws InputError where the tariffs or the export taxes on a route, or on a part of one, add up to a subsidy of 100%
/// or more. `in_force` has the tariffs by sector, or is empty where there are none; `importers` are this rank's.
void refuse_free_goods(const Economy& economy, const Experiment& experiment, std::span<const Table> in_force,
                       Slice importers);

/// Whether goods flow on a route. It is asked only about this rank's importers.
using IsOpen = std::function<bool(int importer, int exporter)>;

/// By country, 1 where goods can get there from the `frontier` or, if not `outward`, from there to the frontier.
std::vector<double> reached_from(std::vector<int> frontier, bool outward, const Economy& economy, Slice importers,
                                 const IsOpen& open);

/// Such as "shock.oil, shock.gas: in 2026", for the embargoes in force in a year. It is empty where there is none.
std::string embargoes_in(const Experiment& experiment, const Timeline& timeline, int year);

/// Throws InputError where embargoes leave some countries of a bloc no imports from the others, or no exports to them.
/// `before` is without the embargoes and `after` with them. `place` starts the message.
void refuse_severed_trade(const Economy& economy, const std::vector<int>& blocs, Slice importers, const IsOpen& before,
                          const IsOpen& after, const std::string& place);

}  // namespace dyntrade
