#include "sectors/model/routes.hpp"

#include <algorithm>
#include <cmath>

namespace dyntrade {

double head_ries_cost(const SectorEconomy& economy, int importer, int exporter, int sector) {
  const Table& shares = economy.trade_shares[sector];
  const Table& tariffs = economy.tariffs[sector];
  const double abroad = shares(importer, exporter) * shares(exporter, importer);
  const double at_home = shares(importer, importer) * shares(exporter, exporter);
  if (abroad == 0 || at_home == 0) return 1;
  const double with_tariffs = std::pow(abroad / at_home, -0.5 / economy.theta[sector]);
  return std::max(1.0, with_tariffs / std::sqrt((1 + tariffs(importer, exporter)) * (1 + tariffs(exporter, importer))));
}

RoutesInto::RoutesInto(const SectorEconomy& economy, const Timeline& timeline)
    : economy_(economy),
      timeline_(timeline),
      needs_levels_(std::ranges::count(timeline.shocks(), ShockKind::cut, &Shock::kind) > 0),
      levels_(economy.countries(), 1.0),
      cost_change_(levels_),
      tariff_(levels_),
      access_(levels_) {}

void RoutesInto::update(int importer, int sector, int year) {
  const int countries = economy_.countries();
  const double theta = economy_.theta[sector];
  const std::span<const double> tariff_before = economy_.tariffs[sector].row(importer);
  const std::span<const double> shares = economy_.trade_shares[sector].row(importer);
  for (int j = 0; needs_levels_ && j < countries; ++j) levels_[j] = head_ries_cost(economy_, importer, j, sector);
  timeline_.shock_routes({importer, sector, theta, levels_, tariff_before}, year, cost_change_, tariff_);
  // Neighbouring routes often change alike, and powers are most of the cost here.
  double last_change = 1;
  double last_power = 1;
  for (int j = 0; j < countries; ++j) {
    cost_change_[j] /= levels_[j];
    const double change = cost_change_[j] * (1 + tariff_[j]) / (1 + tariff_before[j]);
    if (change != last_change && shares[j] > 0) {
      last_change = change;
      last_power = std::pow(change, -theta);
    }
    access_[j] = shares[j] > 0 ? shares[j] * last_power : 0;
  }
}

}  // namespace dyntrade
