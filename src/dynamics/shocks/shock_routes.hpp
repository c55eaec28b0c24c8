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

}  // namespace dyntrade
