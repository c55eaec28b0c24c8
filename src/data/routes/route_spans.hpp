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

/// For a file with more routes than should be held as rows and spans.
struct RouteStream {
  /// The rows that a RowTaker took, each of which names just this route and one sector. They count as coming before
  /// the others. It is called before the route is settled, and may be empty.
  std::function<std::vector<RouteRow>(int importer, int exporter)> taken_rows;
  /// Gets each route with its first and last year.
  std::function<void(std::pair<int, int> years, const RouteShock& route)> use;
};
void settle_overlaps(const RouteFile& file, const CountryList& countries, Faults& faults, const RouteStream& stream);

}  // namespace dyntrade
