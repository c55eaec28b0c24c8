#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "base/faults.hpp"
#include "base/format.hpp"
#include "data/routes/route_shock.hpp"
#include "data/world_data.hpp"

namespace dyntrade {

/// Counts routes and their trade, and keeps the largest few for a message.
class RouteTally {
 public:
  void add(int importer, int exporter, double trade) {
    ++count_;
    trade_ += trade;
    if (largest_.size() == most_named && trade <= largest_.back().size) return;
    largest_.insert(std::ranges::upper_bound(largest_, trade, std::greater{}, &RouteShock::size),
                    {importer, exporter, trade});
    if (largest_.size() > most_named) largest_.pop_back();
  }

  long count() const { return count_; }
  double trade() const { return trade_; }
  const RouteShock& largest() const { return largest_.front(); }

  /// Such as "CHM to USA, ZAF to LSO and 3 more".
  std::string names(const WorldData& data) const {
    std::vector<std::string> routes;
    routes.reserve(largest_.size());
    for (const RouteShock& route : largest_)
      routes.push_back(data.iso[route.exporter] + " to " + data.iso[route.importer]);
    const long more = count_ - std::ssize(routes);
    return listed(routes) + (more > 0 ? fmt::format(" and {} more", more) : "");
  }

 private:
  static constexpr std::size_t most_named = 4;
  long count_ = 0;
  double trade_ = 0;
  std::vector<RouteShock> largest_;
};

}  // namespace dyntrade
