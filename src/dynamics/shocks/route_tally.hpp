#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <utility>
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
    keep_if_large(importer, exporter, trade);
  }

  /// Collective. Makes it the tally of every rank's routes.
  void combine(const Communicator& ranks) {
    if (ranks.size() == 1) return;
    count_ = static_cast<long>(ranks.sum(static_cast<double>(count_)));
    trade_ = ranks.sum(trade_);
    enum : int { is_there, importer, exporter, flow, columns };
    Table routes(ranks.size() * static_cast<int>(most_named), columns);
    int row = ranks.rank() * static_cast<int>(most_named);
    for (const RouteShock& route : std::exchange(largest_, {}))
      std::ranges::copy(std::array{1.0, 1.0 * route.importer, 1.0 * route.exporter, route.size},
                        routes.row(row++).begin());
    ranks.sum(routes.values());
    for (const int k : routes.held()) {
      if (routes(k, is_there) == 0) continue;
      keep_if_large(static_cast<int>(routes(k, importer)), static_cast<int>(routes(k, exporter)), routes(k, flow));
    }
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
  void keep_if_large(int importer, int exporter, double trade) {
    if (largest_.size() == most_named && trade <= largest_.back().size) return;
    largest_.insert(std::ranges::upper_bound(largest_, trade, std::greater{}, &RouteShock::size),
                    {importer, exporter, trade});
    if (largest_.size() > most_named) largest_.pop_back();
  }

  static constexpr std::size_t most_named = 4;
  long count_ = 0;
  double trade_ = 0;
  std::vector<RouteShock> largest_;
};

}  // namespace dyntrade
