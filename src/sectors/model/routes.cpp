#include "sectors/model/routes.hpp"

#include <algorithm>
#include <cmath>

#include "parallel/spread.hpp"

namespace dyntrade {

Table head_ries_costs(const SectorEconomy& economy, int sector) {
  const Table& shares = economy.trade_shares[sector];
  const Table& tariffs = economy.tariffs[sector];
  const Table shares_back = transposed(economy.holders, shares), tariffs_back = transposed(economy.holders, tariffs);
  const std::vector<double> home_shares = diagonal(economy.holders, shares);
  Table costs = Table::like(shares, 1);
  for (const int i : costs.held()) {
    for (int j = 0; j < costs.columns(); ++j) {
      const double abroad = shares(i, j) * shares_back(i, j), at_home = home_shares[i] * home_shares[j];
      if (abroad == 0 || at_home == 0) continue;
      const double with_tariffs = std::pow(abroad / at_home, -0.5 / economy.theta[sector]);
      costs(i, j) = std::max(1.0, with_tariffs / std::sqrt((1 + tariffs(i, j)) * (1 + tariffs_back(i, j))));
    }
  }
  return costs;
}

bool needs_cost_levels(const std::vector<Shock>& shocks) { return has_kind(shocks, ShockKind::cut); }

RoutesInto::RoutesInto(const SectorEconomy& economy, const Timeline& timeline, int sector)
    : economy_(economy),
      timeline_(timeline),
      sector_(sector),
      levels_(needs_cost_levels(timeline.shocks()) ? head_ries_costs(economy, sector) : Table{}),
      ones_(economy.countries(), 1.0),
      cost_change_(ones_),
      tariff_(ones_),
      export_tax_(ones_.size()),
      price_change_(ones_),
      access_(ones_) {}

void RoutesInto::update(int importer, int year) {
  const int countries = economy_.countries();
  const double theta = economy_.theta[sector_];
  const std::span<const double> tariff_before = economy_.tariffs[sector_].row(importer);
  const std::span<const double> shares = economy_.trade_shares[sector_].row(importer);
  const std::span<const double> levels = levels_.empty() ? std::span(ones_) : levels_.row(importer);
  timeline_.shock_routes({importer, sector_, theta, levels, tariff_before}, year, cost_change_, tariff_, export_tax_);
  // Neighbouring routes often change alike, and powers are most of the cost here.
  double last_change = 1;
  double last_power = 1;
  for (int j = 0; j < countries; ++j) {
    cost_change_[j] /= levels[j];
    const double change = price_change_[j] =
        cost_change_[j] * (1 + tariff_[j]) * (1 + export_tax_[j]) / (1 + tariff_before[j]);
    if (change != last_change && shares[j] > 0) {
      last_change = change;
      last_power = std::pow(change, -theta);
    }
    access_[j] = shares[j] > 0 ? shares[j] * last_power : 0;
  }
}

}  // namespace dyntrade
