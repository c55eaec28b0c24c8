#pragma once

namespace dyntrade {

/// A route with a size of its own. Goods go from the exporter to the importer.
struct RouteShock {
  static constexpr int every_sector = -1;
  static constexpr int whole = -1;

  int importer = 0;
  int exporter = 0;
  double size = 0;
  int sector = every_sector;
  /// For a shock to only some of the route's trade, the place of that part in Shock::parts.
  int part = whole;

  bool covers(int which) const { return sector == every_sector || sector == which; }
};

}  // namespace dyntrade
