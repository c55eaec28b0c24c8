#include "dynamics/verify/restated_routes.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace dyntrade::verify {
namespace {

/// A whole route, or a part of one.
struct Trade {
  int importer = 0, exporter = 0;
  double share = 1, in_force = 0, tariff = in_force;
  double kept = 1, factor = 1, gravity = 1, export_tax = 0, open = 1;
};

/// All the trade of a sector, with every route once: whole, or as its parts.
class SectorTrade {
 public:
  SectorTrade(const std::vector<Shock>& shocks, const Table& in_force, int sector, int year)
      : shocks_(shocks),
        countries_(in_force.rows()),
        sector_(sector),
        year_(year),
        of_route_(in_force.values().size()) {
    const auto holder = std::ranges::find_if(shocks, [](const Shock& shock) { return shock.parts != nullptr; });
    for (int k = 0; holder != shocks.end() && k < std::ssize(*holder->parts); ++k) {
      const RoutePart& part = (*holder->parts)[k];
      if (part.sector != sector) continue;
      of_part_[k] = trade.size();
      add({part.importer, part.exporter, part.share, in_force(part.importer, part.exporter) + part.tariff_gap});
    }
    for (int i = 0; i < countries_; ++i) {
      for (int j = 0; j < countries_; ++j) {
        if (of_route_[i * countries_ + j].empty()) add({i, j, 1, in_force(i, j)});
      }
    }
  }

  /// Calls `change(one, before, size, share)` for each trade under each shock of a kind, the weakest first. `before` is
  /// its tariff ahead of all those shocks, and `share` is the part of the shock that is phased in and not suspended.
  void for_each_change(ShockKind kind, const auto& change) {
    std::multimap<std::pair<int, int>, const Shock*> in_order;
    for (const Shock& shock : shocks_) {
      if (shock.kind == kind && share_in_force(shock, year_) > 0)
        in_order.emplace(std::pair(shock.since > 0 ? shock.since : shock.start, shock.precedence), &shock);
    }
    const std::vector<Trade> before = trade;
    for (const auto& [order, shock] : in_order) {
      const std::vector<double> sizes = sizes_of(*shock), active = active_shares(*shock);
      for (std::size_t k = 0; k < trade.size(); ++k) {
        if (!std::isnan(sizes[k]))
          change(trade[k], before[k].tariff, sizes[k], share_in_force(*shock, year_) * active[k]);
      }
    }
  }

  std::vector<Trade> trade;

 private:
  void add(const Trade& one) {
    of_route_[one.importer * countries_ + one.exporter].push_back(trade.size());
    trade.push_back(one);
  }

  /// NaN where the shock has none.
  std::vector<double> sizes_of(const Shock& shock) const {
    std::vector<double> sizes(trade.size(), NAN);
    if (!is_listed(shock.sectors, sector_)) return sizes;
    for (std::size_t k = 0; k < trade.size() && shock.routes.empty(); ++k) {
      if (is_listed(shock.importers, trade[k].importer) && is_listed(shock.exporters, trade[k].exporter))
        sizes[k] = shock.size;
    }
    for (const RouteShock& route : shock.routes) {
      if (route.sector >= 0 && route.sector != sector_) continue;
      for (const std::size_t k : of_route_[route.importer * countries_ + route.exporter]) {
        if (route.part < 0 || of_part_.at(route.part) == k) sizes[k] = route.size;
      }
    }
    for (int i = 0; i < countries_; ++i) sizes[of_route_[i * countries_ + i][0]] = NAN;
    return sizes;
  }

  std::vector<double> active_shares(const Shock& shock) const {
    std::vector<double> active(trade.size(), 1.0);
    for (const Shock& pause : shocks_) {
      if (std::ranges::count(pause.suspended, shock.name) == 0) continue;
      const std::vector<double> covered = sizes_of(pause);
      for (std::size_t k = 0; k < trade.size(); ++k)
        active[k] *= std::isnan(covered[k]) ? 1 : 1 - share_in_force(pause, year_);
    }
    return active;
  }

  const std::vector<Shock>& shocks_;
  int countries_, sector_, year_;
  /// Places in `trade`.
  std::vector<std::vector<std::size_t>> of_route_;
  std::map<int, std::size_t> of_part_;
};

}  // namespace

double share_in_force(const Shock& shock, int year) {
  if (shock.end && year > *shock.end) return 0;
  return std::clamp((year - shock.start + 1.0) / shock.phase_in, 0.0, 1.0);
}

bool is_listed(const std::vector<int>& list, int index) { return list.empty() || std::ranges::count(list, index) > 0; }

RestatedRoutes restate_routes(const std::vector<Shock>& shocks, const Table& tariffs_in_force, int sector, int year) {
  SectorTrade all(shocks, tariffs_in_force, sector, year);
  const auto replace = [](Trade& one, double /*before*/, double size, double share) {
    one.tariff += share * (size - one.tariff);
  };
  const auto add_up = [&](ShockKind kind, const auto& change) {
    all.for_each_change(kind,
                        [&](Trade& one, double /*before*/, double size, double share) { change(one, share * size); });
  };
  all.for_each_change(ShockKind::tariff_level, replace);
  add_up(ShockKind::tariff, [](Trade& one, double size) { one.tariff += size; });
  all.for_each_change(ShockKind::tariff_total, replace);
  all.for_each_change(ShockKind::tariff_at_least, [](Trade& one, double before, double size, double share) {
    one.tariff = std::max(one.tariff, before + share * (size - before));
  });
  all.for_each_change(ShockKind::tariff_at_most, [](Trade& one, double before, double size, double share) {
    one.tariff = std::min(one.tariff, before + share * (size - before));
  });
  add_up(ShockKind::cut, [](Trade& one, double size) { one.kept *= 1 - size; });
  add_up(ShockKind::cost, [](Trade& one, double size) { one.factor *= 1 + size; });
  add_up(ShockKind::gravity_effect, [](Trade& one, double size) { one.gravity *= std::exp(size); });
  add_up(ShockKind::export_tax, [](Trade& one, double size) { one.export_tax += size; });
  all.for_each_change(ShockKind::embargo,
                      [](Trade& one, double /*before*/, double /*size*/, double share) { one.open *= 1 - share; });

  const Table zeros = Table::like(tariffs_in_force);
  RestatedRoutes routes{zeros, zeros, zeros, zeros, zeros, zeros};
  for (const Trade& one : all.trade) routes.open(one.importer, one.exporter) += one.share * one.open;
  Table markup = zeros;
  for (const Trade& one : all.trade) {
    const int i = one.importer, j = one.exporter;
    // Only the trade that no embargo closes counts in a mean.
    const double weight = routes.open(i, j) > 0 ? one.share * one.open / routes.open(i, j) : one.share;
    routes.tariff(i, j) += weight * one.tariff;
    routes.kept(i, j) += weight * one.kept;
    routes.factor(i, j) += weight * one.factor;
    routes.gravity(i, j) += weight * one.gravity;
    routes.export_tax(i, j) += weight * one.export_tax;
    markup(i, j) += weight * (1 + one.in_force) / (1 + tariffs_in_force(i, j));
  }
  // That trade keeps its starting price and spending, whatever tariff the closed parts bore.
  for (std::size_t k = 0; k < markup.values().size(); ++k) {
    routes.factor.values()[k] /= markup.values()[k];
    routes.gravity.values()[k] *= markup.values()[k];
  }
  return routes;
}

}  // namespace dyntrade::verify
