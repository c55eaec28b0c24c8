#pragma once

#include <functional>
#include <vector>

#include "data/routes/route_rows.hpp"

namespace dyntrade {

/// The years through which one row sets the size on one route in one sector, which may be RouteShock::every_sector.
struct RouteSpan {
  int importer, exporter, sector, start, end;
  const RouteRow* row;
};

/// Whether each of the inner row's countries and sectors is one of the outer row's.
bool lies_within(const RouteRow& inner, const RouteRow& outer);
/// How many routes and sectors it covers, home sales included.
std::size_t breadth(const RouteRow& row);

struct SpanRequest {
  /// Gets every span, in order of importer and exporter.
  std::function<void(const RouteSpan&)> use;
  /// Whether a span goes on through a later row with the same size.
  bool joins_equal_sizes = true;
  /// The rows that a RowTaker took of one route, each of which names just that route and one sector. They count as
  /// coming before the others, and last only through the calls of `use`. It may be empty.
  std::function<std::vector<RouteRow>(int importer, int exporter)> taken_rows;
};

/// Where several rows cover a route in a year, the one that lies within all the others counts. Records a fault where
/// there is no such row and the sizes differ, and for rows that repeat each other.
void settle_overlaps(const RouteFile& file, const CountryList& countries, Faults& faults, const SpanRequest& request);

}  // namespace dyntrade
