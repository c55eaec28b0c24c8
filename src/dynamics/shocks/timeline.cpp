#include "dynamics/shocks/timeline.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>

#include "dynamics/shocks/shock_routes.hpp"

namespace dyntrade {
namespace {

/// Numbers the distinct labels from 0, in order of appearance.
template <class Label>
std::vector<int> renumber(const std::vector<Label>& labels) {
  std::map<Label, int> numbers;
  std::vector<int> result;
  result.reserve(labels.size());
  for (const Label& label : labels) result.push_back(numbers.emplace(label, numbers.size()).first->second);
  return result;
}

/// The factor on d where only a share of a route's trade stays open. On the way to closing all of it, ln d grows fast
/// enough for trade to fade smoothly even at a short-run elasticity near zero.
double cost_of_embargo(double open, double theta, double share) {
  if (open > 0) return std::pow(open, -share / theta);
  return share < 1 ? std::exp(share / (1 - share)) : std::numeric_limits<double>::infinity();
}

}  // namespace

Timeline::Timeline(const Economy& economy, std::vector<Shock> shocks, double share)
    : economy_(&economy), schedule_(std::move(shocks), economy.countries()), share_(share) {
  for (const Shock& shock : schedule_.shocks()) {
    members_.push_back({membership(shock.countries, economy.countries()),
                        membership(shock.sectors, std::max<int>(1, std::ssize(economy.sector_code)))});
  }
}

Fundamentals Timeline::fundamentals(int year, double theta) const {
  Fundamentals result = economy_->fundamentals;
  for (std::size_t s = 0; s < shocks().size(); ++s) {
    const Shock& shock = shocks()[s];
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
  return std::ranges::all_of(shocks(), [&](const Shock& shock) {
    return shock.on_routes() || shock.closes_borders() || shock.strength(year) == shock.strength(other_year);
  });
}

Table Timeline::sector_productivity(int year) const {
  Table productivity(economy_->countries(), static_cast<int>(economy_->sector_code.size()), 1.0);
  for (std::size_t s = 0; s < shocks().size(); ++s) {
    if (shocks()[s].kind != ShockKind::productivity) continue;
    const double factor = std::pow(1 + shocks()[s].size * shocks()[s].strength(year), share_);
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

void Timeline::shock_routes(const RoutesBefore& before, int year, std::span<double> iceberg, std::span<double> tariff,
                            std::span<double> export_tax) const {
  const int countries = economy_->countries();
  const int importer = before.importer;
  const std::vector<RouteRate> rates = schedule_.rates({importer, before.sector}, year, before.tariff);
  for (int j = 0; j < countries; ++j) {
    const RouteRate& rate = rates[j];
    const double cost = before.iceberg[j];
    iceberg[j] = (cost > 1 && rate.excess_cost != 1 ? 1 + (cost - 1) * rate.excess_cost : cost) * rate.cost;
    if (rate.gravity != 1) iceberg[j] *= std::pow(rate.gravity, -1 / before.theta);
    tariff[j] =
        share_ == 1 ? rate.tariff : std::lerp(before.tariff.empty() ? 0 : before.tariff[j], rate.tariff, share_);
    if (!export_tax.empty()) export_tax[j] = share_ * rate.export_tax;
  }
  iceberg[importer] = 1;
  tariff[importer] = 0;
  if (share_ < 1) {
    // Equal steps in ln d, because a prohibitive cost that is cut away falls by eight orders of magnitude.
    for (int j = 0; j < countries; ++j)
      iceberg[j] = before.iceberg[j] * std::pow(iceberg[j] / before.iceberg[j], share_);
  }
  for (int j = 0; j < countries; ++j) {
    if (rates[j].open != 1) iceberg[j] *= cost_of_embargo(rates[j].open, before.theta, share_);
  }
  for (std::size_t s = 0; s < shocks().size(); ++s) {
    if (!shocks()[s].closes_borders() || shocks()[s].strength(year) == 0) continue;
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
  return std::ranges::all_of(shocks(), [&](const Shock& shock) {
    return !(shock.on_routes() || shock.closes_borders()) || shock.strength(year) == shock.strength(other_year);
  });
}

bool Timeline::same_routes_into(int importer, int sector, int year, int other_year) const {
  const auto moves_border = [&](const Shock& shock) {
    return shock.closes_borders() && shock.strength(year) != shock.strength(other_year);
  };
  return schedule_.same_rates({importer, sector}, year, other_year) && std::ranges::none_of(shocks(), moves_border);
}

bool Timeline::has_tariffs(int year) const {
  return std::ranges::any_of(shocks(),
                             [&](const Shock& shock) { return shock.on_tariffs() && shock.strength(year) > 0; });
}

bool Timeline::has_export_taxes(int year) const {
  return std::ranges::any_of(
      shocks(), [&](const Shock& shock) { return shock.kind == ShockKind::export_tax && shock.strength(year) > 0; });
}

int Timeline::side(std::size_t shock, int country) const {
  if (members_[shock].countries[country] == 0) return -1;
  return shocks()[shock].kind == ShockKind::autarky_each ? country : 0;
}

std::vector<int> Timeline::blocs(int year) const {
  std::vector<int> bloc(economy_->countries(), 0);
  for (std::size_t s = 0; s < shocks().size(); ++s) {
    if (!shocks()[s].closes_borders() || shocks()[s].strength(year) == 0 || share_ < 1) continue;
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
  for (const Shock& shock : shocks()) last = std::max(last, shock.last_change());
  return last;
}

std::vector<double> bloc_totals(const std::vector<int>& bloc, std::span<const double> values) {
  std::vector<double> totals(std::ranges::max(bloc) + 1, 0.0);
  for (std::size_t i = 0; i < bloc.size(); ++i) totals[bloc[i]] += values[i];
  return totals;
}

}  // namespace dyntrade
