#pragma once

#include <optional>
#include <string>

#include "data/routes/route_rows.hpp"
#include "dynamics/shocks/shock.hpp"

namespace dyntrade {

/// A [shock.NAME] table as the user wrote it. The lists of a shock to routes, and the rows of its file, number the
/// countries and sectors as the data do before any merging.
struct WrittenShock {
  Shock shock;
  std::optional<RouteFile> file;
  /// For messages: such as "shock.war.tariff", and where the table stands.
  std::string size_key, place;
};

}  // namespace dyntrade
