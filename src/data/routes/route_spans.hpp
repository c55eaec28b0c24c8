#pragma once

#include <map>
#include <utility>
#include <vector>

#include "data/routes/route_rows.hpp"

namespace dyntrade {

/// By first and last year, the routes that keep one size through just those years, in order of importer and exporter.
using RouteSpans = std::map<std::pair<int, int>, std::vector<RouteShock>>;

/// Where several rows cover a route in a year, the one whose countries and sectors lie within those of all the others
/// counts. Records a fault where there is no such row and the sizes differ, and for rows that repeat each other.
RouteSpans settle_overlaps(const RouteFile& file, const CountryList& countries, Faults& faults);

}  // namespace dyntrade
