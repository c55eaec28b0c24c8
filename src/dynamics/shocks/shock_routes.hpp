#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "dynamics/shocks/shock.hpp"

namespace dyntrade {

/// By country or by sector, whether a shock's list names it. An empty list names all.
inline std::vector<char> membership(const std::vector<int>& listed, int count) {
  std::vector<char> member(count, listed.empty() ? 1 : 0);
  for (const int one : listed) member[one] = 1;
  return member;
}

/// The shocks that households have heard of by a year.
inline std::vector<Shock> known_by(std::vector<Shock> shocks, int year) {
  std::erase_if(shocks, [&](const Shock& shock) { return shock.announced > year; });
  return shocks;
}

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
