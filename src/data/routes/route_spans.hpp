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

/// The rows that a RowTaker took of one route, each of which names just that route and one sector.
using TakenRows = std::function<std::vector<RouteRow>(int importer, int exporter)>;

/// Gives `use` every span, in order of importer and exporter. Where several rows cover a route in a year, the one that
/// lies within all the others counts. Records a fault where there is no such row and the sizes differ, and for rows
/// that repeat each other. Taken rows count as coming before the others, and last only through the call of `use`.
void settle_overlaps(const RouteFile& file, const CountryList& countries, Faults& faults,
                     const std::function<void(const RouteSpan&)>& use, const TakenRows& taken_rows = {});

}  // namespace dyntrade
