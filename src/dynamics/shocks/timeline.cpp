#include "dynamics/shocks/timeline.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>

namespace dyntrade {
namespace {

std::vector<char> membership(const std::vector<int>& listed, int countries) {
  std::vector<char> member(countries, listed.empty() ? 1 : 0);
  for (const int country : listed) member[country] = 1;
  return member;
}

/// Numbers the distinct labels from 0, in order of appearance.
template <class Label>
std::vector<int> renumber(const std::vector<Label>& labels) {
  std::map<Label, int> numbers;
  std::vector<int> result;
  result.reserve(labels.size());
  for (const Label& label : labels) result.push_back(numbers.emplace(label, numbers.size()).first->second);
  return result;
}

}  // namespace

Timeline::Timeline(const Economy& economy, std::vector<Shock> shocks, double share)
    : economy_(&economy), shocks_(std::move(shocks)), share_(share) {
  const int countries = economy.countries();
  for (const Shock& shock : shocks_) {
    Members members{membership(shock.importers, countries), membership(shock.exporters, countries),
                    membership(shock.countries, countries),
                    membership(shock.sectors, std::max<int>(1, std::ssize(economy.sector_code)))};
    if (!shock.routes.empty()) members.routes.resize(countries);
    for (const RouteShock& route : shock.routes) members.routes[route.importer].push_back(route);
    by_start_.push_back(members_.size());
    members_.push_back(std::move(members));
  }
  std::ranges::stable_sort(by_start_, {}, [&](std::size_t s) { return shocks_[s].start; });
}

Fundamentals Timeline::fundamentals(int year, double theta) const {
  Fundamentals result = economy_->fundamentals;
  for (std::size_t s = 0; s < shocks_.size(); ++s) {
    const Shock& shock = shocks_[s];
    if (shock.on_routes() || shock.closes_borders() || shock.kind == ShockKind::productivity) continue;
    const bool technology = shock.kind == ShockKind::productivity_intermediates;
    std::vector<double>& values = technology                                          ? result.technology
                                  : shock.kind == ShockKind::productivity_consumption ? result.productivity_consumption
                                  : shock.kind == ShockKind::productivity_investment  ? result.productivity_investment
                                                                                      : result.population;
    const double factor = std::pow(1 + shock.size * shock.strength(year), technology ? share_ * theta : share_);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (members_[s].countries[i] != 0) values[i] *= factor;
    }
  }
  return result;
}

bool Timeline::same_fundamentals(int year, int other_year) const {
  return std::ranges::all_of(shocks_, [&](const Shock& shock) {
    return shock.on_routes() || shock.closes_borders() || shock.strength(year) == shock.strength(other_year);
  });
}

Table Timeline::sector_productivity(int year) const {
  Table productivity(economy_->countries(), static_cast<int>(economy_->sector_code.size()), 1.0);
  for (std::size_t s = 0; s < shocks_.size(); ++s) {
    if (shocks_[s].kind != ShockKind::productivity) continue;
    const double factor = std::pow(1 + shocks_[s].size * shocks_[s].strength(year), share_);
    for (int i = 0; i < productivity.rows(); ++i) {
      for (int sector = 0; sector < productivity.columns(); ++sector) {
        if (members_[s].countries[i] != 0 && members_[s].sectors[sector] != 0) productivity(i, sector) *= factor;
      }
    }
  }
  return productivity;
}

void Timeline::routes_into(int importer, int year, double theta, std::span<double> iceberg,
                           std::span<double> tariff) const {
  shock_routes({importer, 0, theta, economy_->iceberg.row(importer), {}}, year, iceberg, tariff);
}

void Timeline::shock_routes(const RoutesBefore& before, int year, std::span<double> iceberg,
                            std::span<double> tariff) const {
  const int countries = economy_->countries();
  const int importer = before.importer;
  std::ranges::copy(before.iceberg, iceberg.begin());
  std::fill(std::ranges::copy(before.tariff, tariff.begin()).out, tariff.end(), 0.0);
  // Calls `change(exporter, strength, size)` for each of these routes that a shock of one kind has in force.
  const auto for_each_route = [&](ShockKind kind, const auto& change) {
    for (const std::size_t s : by_start_) {
      const Shock& shock = shocks_[s];
      if (shock.kind != kind || members_[s].sectors[before.sector] == 0) continue;
      const double strength = shock.strength(year);
      if (strength > 0 && !shock.routes.empty()) {
        for (const RouteShock& route : members_[s].routes[importer]) {
          if (route.covers(before.sector)) change(route.exporter, strength, route.size);
        }
      } else if (strength > 0 && members_[s].importers[importer] != 0) {
        for (int j = 0; j < countries; ++j) {
          if (members_[s].exporters[j] != 0) change(j, strength, shock.size);
        }
      }
    }
  };
  // Cuts and levels come first, so that the order in which shocks are written does not matter.
  for_each_route(ShockKind::cut, [&](int j, double strength, double size) {
    if (iceberg[j] > 1) iceberg[j] = 1 + (iceberg[j] - 1) * (1 - strength * size);
  });
  for_each_route(ShockKind::cost, [&](int j, double strength, double size) { iceberg[j] *= 1 + strength * size; });
  for_each_route(ShockKind::gravity_effect,
                 [&](int j, double strength, double size) { iceberg[j] *= std::exp(-strength * size / before.theta); });
  for_each_route(ShockKind::tariff_level, [&](int j, double strength, double size) {
    tariff[j] = std::lerp(tariff[j], size, share_ * strength);
  });
  for_each_route(ShockKind::tariff,
                 [&](int j, double strength, double size) { tariff[j] += share_ * strength * size; });
  iceberg[importer] = 1;
  tariff[importer] = 0;
  if (share_ < 1) {
    // Equal steps in ln d, because a prohibitive cost that is cut away falls by eight orders of magnitude.
    for (int j = 0; j < countries; ++j)
      iceberg[j] = before.iceberg[j] * std::pow(iceberg[j] / before.iceberg[j], share_);
  }
  for (std::size_t s = 0; s < shocks_.size(); ++s) {
    if (!shocks_[s].closes_borders() || shocks_[s].strength(year) == 0) continue;
    const double factor = share_ < 1 ? 1 / (1 - share_) : std::numeric_limits<double>::infinity();
    for (int j = 0; j < countries; ++j) {
      if (side(s, importer) != side(s, j)) iceberg[j] *= factor;
    }
  }
}

Timeline::Routes Timeline::routes(int year, double theta) const {
  Routes all{Table::like(economy_->iceberg), Table::like(economy_->iceberg)};
  for (const int i : economy_->iceberg.held()) routes_into(i, year, theta, all.iceberg.row(i), all.tariff.row(i));
  return all;
}

bool Timeline::same_routes(int year, int other_year) const {
  return std::ranges::all_of(shocks_, [&](const Shock& shock) {
    return !(shock.on_routes() || shock.closes_borders()) || shock.strength(year) == shock.strength(other_year);
  });
}

bool Timeline::has_tariffs(int year) const {
  return std::ranges::any_of(shocks_,
                             [&](const Shock& shock) { return shock.on_tariffs() && shock.strength(year) > 0; });
}

int Timeline::side(std::size_t shock, int country) const {
  if (members_[shock].countries[country] == 0) return -1;
  return shocks_[shock].kind == ShockKind::autarky_each ? country : 0;
}

std::vector<int> Timeline::blocs(int year) const {
  std::vector<int> bloc(economy_->countries(), 0);
  for (std::size_t s = 0; s < shocks_.size(); ++s) {
    if (!shocks_[s].closes_borders() || shocks_[s].strength(year) == 0 || share_ < 1) continue;
    std::vector<std::pair<int, int>> labels(bloc.size());
    for (int i = 0; i < economy_->countries(); ++i) labels[i] = {bloc[i], side(s, i)};
    bloc = renumber(labels);
  }
  return bloc;
}

std::vector<int> Timeline::blocs_throughout(int first, int last) const {
  const int countries = economy_->countries();
  std::vector<int> parent(countries);
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](int country) {
    while (parent[country] != country) country = parent[country] = parent[parent[country]];
    return country;
  };
  for (int year = first; year <= last; ++year) {
    if (year > first && same_routes(year, year - 1)) continue;
    const std::vector<int> bloc = blocs(year);
    std::vector<int> first_member(countries, -1);
    for (int i = 0; i < countries; ++i) {
      if (first_member[bloc[i]] < 0) first_member[bloc[i]] = i;
      const int joined = root(first_member[bloc[i]]);
      parent[root(i)] = joined;
    }
  }
  std::vector<int> roots(countries);
  for (int i = 0; i < countries; ++i) roots[i] = root(i);
  return renumber(roots);
}

int Timeline::last_change() const {
  int last = 1;
  for (const Shock& shock : shocks_) last = std::max(last, shock.last_change());
  return last;
}

std::vector<double> bloc_totals(const std::vector<int>& bloc, std::span<const double> values) {
  std::vector<double> totals(std::ranges::max(bloc) + 1, 0.0);
  for (std::size_t i = 0; i < bloc.size(); ++i) totals[bloc[i]] += values[i];
  return totals;
}

}  // namespace dyntrade
