#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "dynamics/measures/places.hpp"
#include "dynamics/results/results_file.hpp"

/// The sums over routes that the measures need. The solution is whole on this rank, and nothing here is collective.
namespace dyntrade {

/// The routes in force in a year that counts from 1. The result lasts until the next call.
using RoutesByYear = std::function<const RouteRegime&(int year)>;

/// Both refer to their argument, which must outlive them.
RoutesByYear routes_as_stored(const StoredResults& results);
RoutesByYear routes_by_shocks(const Solution& solution);

using NamedTables = std::map<std::string, Table, std::less<>>;

/// Of the lines under [sums over routes] in formulas.txt. Years count from the base year, which is 0.
struct RouteSums {
  /// imported_NAME, exported_NAME, bought_NAME and sold_NAME, as [year, place].
  NamedTables by_place;
  /// By year: the same for flow and old_flow, as [place, sector].
  std::vector<NamedTables> by_sector;
  /// NAME in the last year, as [importer, exporter].
  NamedTables last_year;
};

RouteSums route_sums(const Solution& solution, const RoutesByYear& routes, const std::vector<Place>& places, int years);

}  // namespace dyntrade
