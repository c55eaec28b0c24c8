#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "dynamics/shocks/shock.hpp"

namespace dyntrade {

/// The shocks as the user wrote them: the pieces of a file with dates stand together, under one name.
inline std::vector<std::span<const Shock>> shocks_by_name(const std::vector<Shock>& shocks) {
  std::vector<std::span<const Shock>> groups;
  for (auto first = shocks.begin(); first != shocks.end();) {
    const auto end = std::find_if(first + 1, shocks.end(), [&](const Shock& next) {
      return next.name != first->name || next.kind != first->kind || next.routes.empty() || first->routes.empty();
    });
    groups.emplace_back(first, end);
    first = end;
  }
  return groups;
}

/// Calls `use(importer, exporter, size)` once for each route of one such group, with its first size that is not zero.
void for_each_route(std::span<const Shock> pieces, int countries, const auto& use) {
  const Shock& first = pieces.front();
  if (!first.routes.empty()) {
    std::vector<bool> seen(static_cast<std::size_t>(countries) * countries);
    for (const Shock& piece : pieces) {
      for (const RouteShock& route : piece.routes) {
        auto was_seen = seen[static_cast<std::size_t>(route.importer) * countries + route.exporter];
        if (was_seen || route.size == 0) continue;
        was_seen = true;
        use(route.importer, route.exporter, route.size);
      }
    }
    return;
  }
  const auto for_each_of = [countries](const std::vector<int>& list, const auto& step) {
    for (const int country : list) step(country);
    for (int country = 0; list.empty() && country < countries; ++country) step(country);
  };
  for_each_of(first.importers, [&](int importer) {
    for_each_of(first.exporters, [&](int exporter) {
      if (importer != exporter) use(importer, exporter, first.size);
    });
  });
}

}  // namespace dyntrade
