#include "dynamics/shocks/rate_schedule.hpp"

#include <cmath>
#include <numeric>
#include <tuple>

#include "base/equal_span.hpp"
#include "base/weighted_mean.hpp"
#include "dynamics/shocks/rate_fields.hpp"
#include "dynamics/shocks/shock_routes.hpp"

namespace dyntrade {
namespace {

/// The place of a shock's kind in the building of a rate. The kinds that change costs may come anywhere.
int stage_of(const Shock& shock) {
  constexpr std::array stages{ShockKind::tariff_level, ShockKind::tariff, ShockKind::tariff_total,
                              ShockKind::tariff_at_least, ShockKind::tariff_at_most};
  return static_cast<int>(std::ranges::find(stages, shock.kind) - stages.begin());
}

/// `share` is in force and not suspended. `unbounded` is the tariff ahead of all floors, or of all ceilings.
void apply(ShockKind kind, double size, double share, double unbounded, RouteRate& rate) {
  switch (kind) {
    case ShockKind::tariff_level:
    case ShockKind::tariff_total:
      rate.tariff = std::lerp(rate.tariff, size, share);
      break;
    case ShockKind::tariff:
      rate.tariff += share * size;
      rate.added += share * size;
      break;
    case ShockKind::tariff_at_least:
      rate.tariff = std::max(rate.tariff, std::lerp(unbounded, size, share));
      break;
    case ShockKind::tariff_at_most:
      rate.tariff = std::min(rate.tariff, std::lerp(unbounded, size, share));
      break;
    case ShockKind::cut:
      rate.excess_cost *= 1 - share * size;
      break;
    case ShockKind::cost:
      rate.cost *= 1 + share * size;
      break;
    case ShockKind::gravity_effect:
      rate.gravity *= std::exp(share * size);
      break;
    case ShockKind::export_tax:
      rate.export_tax += share * size;
      break;
    case ShockKind::embargo:
      rate.open *= 1 - share;
      break;
    default:
      break;
  }
}

/// The rates of a route whose parts have `rates`, and on which `in_force` is the tariff before the shocks.
RouteRate mean_of_parts(std::span<const RoutePart> parts, std::span<const RouteRate> rates, double in_force) {
  WeightedMean open, in_force_where_open;
  for (std::size_t k = 0; k < parts.size(); ++k) {
    open.add(rates[k].open, parts[k].share);
    in_force_where_open.add(in_force + parts[k].tariff_gap, parts[k].share * rates[k].open);
  }
  // What is levied on a closed part must not fall on the trade that is left.
  const bool is_partly_closed = open.mean() > 0 && open.mean() < 1;
  RouteRate route{.tariff = in_force};
  for (const RateField field : rate_fields) {
    WeightedMean mean;
    bool is_changed = is_partly_closed;
    for (std::size_t k = 0; k < parts.size(); ++k) {
      mean.add(rates[k].*field, parts[k].share * (is_partly_closed ? rates[k].open : 1));
      is_changed = is_changed || rates[k].*field != RouteRate{.tariff = in_force + parts[k].tariff_gap}.*field;
    }
    // The mean of parts that no shock has moved would differ from the route's own rate by rounding.
    if (is_changed) route.*field = mean.mean();
  }
  if (!is_partly_closed) return route;
  route.open = open.mean();
  // The open parts may always have borne another tariff than the route's mean. That is no change in their price, and
  // it makes their share of spending differ from their share of trade.
  const double markup = (1 + in_force_where_open.mean()) / (1 + in_force);
  route.cost /= markup;
  route.gravity *= markup;
  return route;
}

}  // namespace

RateSchedule::RateSchedule(std::vector<Shock> shocks, int countries)
    : shocks_(std::move(shocks)),
      countries_(countries),
      shocks_into_(countries),
      listed_(countries),
      exporters_(shocks_.size()),
      pauses_(shocks_.size()) {
  std::vector<int> order(shocks_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int s) {
    const Shock& shock = shocks_[s];
    return std::tuple(stage_of(shock), shock.since != 0 ? shock.since : shock.start, shock.precedence);
  });
  for (const int s : order) {
    const Shock& shock = shocks_[s];
    if (!shock.on_routes()) continue;
    if (shock.parts) parts_ = shock.parts;
    std::vector<char> importers = membership(shock.importers, countries);
    exporters_[s] = membership(shock.exporters, countries);
    if (!shock.routes.empty()) std::ranges::fill(importers, 0);
    for (const RouteShock& route : shock.routes) {
      importers[route.importer] = 1;
      listed_[route.importer].push_back({s, route.sector, route.exporter, route.part, route.size});
    }
    for (int i = 0; i < countries; ++i) {
      if (importers[i] != 0) shocks_into_[i].push_back(s);
    }
    for (std::size_t target = 0; target < shocks_.size() && shock.kind == ShockKind::suspend; ++target) {
      if (shock.suspends(shocks_[target])) pauses_[target].push_back(s);
    }
  }
  for (std::vector<Listed>& routes : listed_) {
    if (!std::ranges::is_sorted(routes, {}, &Listed::order)) std::ranges::sort(routes, {}, &Listed::order);
  }
}

std::span<const RateSchedule::Listed> RateSchedule::listed(int shock, int importer, int sector) const {
  return equal_span(listed_[importer], std::pair(shock, sector), &Listed::order);
}

std::span<const RoutePart> RateSchedule::parts(RoutesOf routes) const {
  if (!parts_) return {};
  return equal_span(*parts_, std::pair(routes.importer, routes.sector),
                    [](const RoutePart& part) { return std::pair(part.importer, part.sector); });
}

bool RateSchedule::names(int shock, RoutesOf routes) const {
  const Shock& own = shocks_[shock];
  const auto has = [](const std::vector<int>& list, int one) {
    return list.empty() || std::ranges::count(list, one) > 0;
  };
  if (!has(own.sectors, routes.sector)) return false;
  if (own.routes.empty()) return has(own.importers, routes.importer);
  return !listed(shock, routes.importer, routes.sector).empty() ||
         !listed(shock, routes.importer, RouteShock::every_sector).empty();
}

std::vector<RateSchedule::Slot> RateSchedule::slots(RoutesOf routes) const {
  std::vector<Slot> all(countries_);
  for (int j = 0; j < countries_; ++j) all[j] = {j, 1};
  for (const RoutePart& part : parts(routes)) {
    all[part.exporter].share = 0;
    all.push_back({part.exporter, part.share});
  }
  return all;
}

std::vector<double> RateSchedule::unsuspended(int shock, RoutesOf routes, int year) const {
  std::vector<double> active;
  for (const int pause : pauses_[shock]) {
    const double strength = shocks_[pause].strength(year);
    if (strength == 0) continue;
    active.resize(countries_ + parts(routes).size(), 1.0);
    for_each_slot(pause, routes, [&](int slot, double /*size*/) { active[slot] *= 1 - strength; });
  }
  return active;
}

std::vector<RouteRate> RateSchedule::slot_rates(RoutesOf routes, int year, std::span<const double> in_force) const {
  std::vector<RouteRate> rates(countries_);
  for (int j = 0; j < std::ssize(in_force); ++j) rates[j].tariff = j == routes.importer ? 0 : in_force[j];
  for (const RoutePart& part : parts(routes))
    rates.push_back({.tariff = rates[part.exporter].tariff + part.tariff_gap});
  std::vector<double> unbounded;
  const Shock* last = nullptr;
  for (const int s : shocks_into_[routes.importer]) {
    const Shock& shock = shocks_[s];
    const double strength = shock.strength(year);
    if (strength == 0 || shock.kind == ShockKind::suspend) continue;
    if (shock.bounds_rate() && (last == nullptr || last->kind != shock.kind)) {
      unbounded.resize(rates.size());
      std::ranges::transform(rates, unbounded.begin(), &RouteRate::tariff);
    }
    last = &shock;
    const std::vector<double> active = unsuspended(s, routes, year);
    for_each_slot(s, routes, [&](int slot, double size) {
      const double share = active.empty() ? 1 : active[slot];
      if (share == 0) return;
      apply(shock.kind, size, strength * share, unbounded.empty() ? 0 : unbounded[slot], rates[slot]);
      if (shock.kind == ShockKind::tariff_level) rates[slot].level = s;
      if (shock.kind == ShockKind::tariff_total) rates[slot].level = -1;
    });
  }
  return rates;
}

std::vector<RouteRate> RateSchedule::rates(RoutesOf routes, int year, std::span<const double> in_force) const {
  std::vector<RouteRate> rates = slot_rates(routes, year, in_force);
  const std::span<const RoutePart> own = parts(routes);
  for (std::size_t first = 0, past = 0; first < own.size(); first = past) {
    const int exporter = own[first].exporter;
    while (past < own.size() && own[past].exporter == exporter) ++past;
    rates[exporter] = mean_of_parts(own.subspan(first, past - first), std::span(rates).subspan(countries_ + first),
                                    in_force.empty() ? 0 : in_force[exporter]);
  }
  rates.resize(countries_);
  return rates;
}

bool RateSchedule::same_rates(RoutesOf routes, int year, int other_year) const {
  return std::ranges::all_of(shocks_into_[routes.importer], [&](int s) {
    return shocks_[s].strength(year) == shocks_[s].strength(other_year) || !names(s, routes);
  });
}

}  // namespace dyntrade
