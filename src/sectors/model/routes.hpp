#pragma once

#include <vector>

#include "dynamics/model/sector_economy.hpp"
#include "dynamics/shocks/timeline.hpp"

namespace dyntrade {

/// The level of the iceberg cost that a cut acts on, which shares alone do not give. It is the index of Head and Ries,
///     d_ijs = [π_ijs π_jis/(π_iis π_jjs)]^(−1/(2θ_s)) / √((1 + τ_ijs)(1 + τ_jis)),
/// raised to 1. It is 1 too where one of the four shares is zero, so that a cut leaves the route alone.
/// Collective. Gives [importer, exporter] for the importers that this rank holds.
Table head_ries_costs(const SectorEconomy& economy, int sector);

/// Whether any of the shocks needs those levels.
bool needs_cost_levels(const std::vector<Shock>& shocks);

/// What the shocks make of one sector's routes into one importer in one year. Vectors are by exporter.
class RoutesInto {
 public:
  /// Collective over the economy's holders. It refers to both, which must outlive it.
  RoutesInto(const SectorEconomy& economy, const Timeline& timeline, int sector);

  /// For an importer that this rank holds.
  void update(int importer, int year);

  /// d̂, which is infinite across a closed border and under an embargo.
  const std::vector<double>& cost_change() const { return cost_change_; }
  /// τ′
  const std::vector<double>& tariff() const { return tariff_; }
  /// x, of which the benchmark has none.
  const std::vector<double>& export_tax() const { return export_tax_; }
  /// The change in the delivered price at a given unit cost: d̂ (1 + τ′)(1 + x)/(1 + τ).
  const std::vector<double>& price_change() const { return price_change_; }
  /// D = π [d̂ (1 + τ′)(1 + x)/(1 + τ)]^(−θ): the trade share if no unit cost or price moved.
  const std::vector<double>& access() const { return access_; }

 private:
  const SectorEconomy& economy_;
  const Timeline& timeline_;
  int sector_;
  /// Left without rows where no shock needs them.
  Table levels_;
  std::vector<double> ones_, cost_change_, tariff_, export_tax_, price_change_, access_;
};

}  // namespace dyntrade
