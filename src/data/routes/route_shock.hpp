#pragma once

namespace dyntrade {

/// A route with a size of its own. Goods go from the exporter to the importer.
struct RouteShock {
  static constexpr int every_sector = -1;

  int importer = 0;
  int exporter = 0;
  double size = 0;
  int sector = every_sector;

  bool covers(int which) const { return sector == every_sector || sector == which; }
};

}  // namespace dyntrade
