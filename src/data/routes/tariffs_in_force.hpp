#pragma once

#include <string>
#include <vector>

#include "base/faults.hpp"
#include "data/parts/data_detail.hpp"
#include "data/routes/route_source.hpp"
#include "data/sector_data.hpp"
#include "settings/settings.hpp"

namespace dyntrade {

/// What the cells of a file of routes may name.
struct RouteCodes {
  /// Before any merging.
  CountryList countries;
  /// Their rows are read and left out.
  std::vector<std::string> dropped;
  /// The scenario's [groups].
  const Settings& groups;
};

struct ReadingMessages {
  Faults& faults;
  std::vector<std::string>& warnings;
  /// As DataSet::notes.
  std::vector<std::string>& notes;
};

/// Scales each use so that it includes `data.tariffs` in place of the rates that it `included`, which may be empty.
void put_tariffs_in_uses(SectorData& data, const std::vector<Table>& included);

/// Fills `data.tariffs` from the file of economy.tariffs, before any merging, and raises each use by its country's
/// average tariff on the good. Rates by product are weighted by `detail.products`, where the data have those.
/// Returns whether the file says of which year its rates are, so that economy.year has had a use.
bool set_tariffs_in_force(RouteSource source, const RouteCodes& codes, SectorData& data, DataDetail& detail,
                          const ReadingMessages& messages);

}  // namespace dyntrade
