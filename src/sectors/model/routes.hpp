#pragma once

#include <vector>

#include "dynamics/model/sector_economy.hpp"
#include "dynamics/shocks/timeline.hpp"

namespace dyntrade {

/// The level of the iceberg cost that a cut acts on, which shares alone do not give. It is the index of Head and Ries,
///     d_ijs = [π_ijs π_jis/(π_iis π_jjs)]^(−1/(2θ_s)) / √((1 + τ_ijs)(1 + τ_jis)),
/// raised to 1. It is 1 too where one of the four shares is zero, so that a cut leaves the route alone.
double head_ries_cost(const SectorEconomy& economy, int importer, int exporter, int sector);

/// What the shocks make of the routes into one importer, for one sector in one year. Vectors are by exporter.
class RoutesInto {
 public:
  /// It refers to both, which must outlive it.
  RoutesInto(const SectorEconomy& economy, const Timeline& timeline);

  void update(int importer, int sector, int year);

  /// d̂, which is infinite across a closed border.
  const std::vector<double>& cost_change() const { return cost_change_; }
  /// τ′
  const std::vector<double>& tariff() const { return tariff_; }
  /// D = π [d̂ (1 + τ′)/(1 + τ)]^(−θ): the trade share if no unit cost or price moved.
  const std::vector<double>& access() const { return access_; }

 private:
  const SectorEconomy& economy_;
  const Timeline& timeline_;
  bool needs_levels_;
  std::vector<double> levels_, cost_change_, tariff_, access_;
};

}  // namespace dyntrade
