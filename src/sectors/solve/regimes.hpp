#pragma once

#include <vector>

#include "dynamics/solve/problem.hpp"
#include "sectors/solve/sector_layout.hpp"

namespace dyntrade::sectors {

/// The routes into this rank's countries, over some of its years that share them.
struct Regime {
  /// Counted from this rank's first year.
  Slice years;
  std::vector<int> blocs;
  /// By sector, [own importer, exporter]: D, and D/(1 + τ′), which is what the exporter receives. The second is left
  /// empty for a sector with no tariffs.
  std::vector<Matrix> access, access_net_of_tariffs;
  /// By sector, the range of own importers that holds all those with a tariff.
  std::vector<Slice> levying;
  /// [own country, sector]: G in the benchmark, or 0 for a sector that has no buyer in these years.
  Table output;
  /// The same way, a constant c. A sector's unknown is ln((G + c)/(benchmark G + c)), which is ln Ĝ where c is 0.
  /// Only a sector that lives on investment, where that can stop, needs a cushion: its output can reach zero.
  Table cushion;

  const Matrix& net_access(int sector) const {
    return (levying[sector].count > 0 ? access_net_of_tariffs : access)[sector];
  }
};

/// Collective among the ranks that share years. They cover this rank's years, in order.
std::vector<Regime> make_regimes(const Layout& layout, const Problem& problem);

/// All that countries know of each other in goods markets. Each is by own country, sector and year, or the change in
/// it.
struct TradeSums {
  explicit TradeSums(const Layout& layout);

  /// Collective among the ranks that share years. Fills the last three from the first two.
  void update(const Layout& layout, const std::vector<Regime>& regimes);

  /// b_js = ĉ_js^(−θ).
  Stack supply;
  /// z_is = M_is P̂_is^θ
  Stack demand;
  /// Σ_j D_ijs b_js, which in equilibrium is P̂_is^(−θ).
  Stack supply_access;
  /// Σ_j D_ijs b_js τ′/(1 + τ′), so that tariff revenue is Σ_s z_is × this.
  Stack duties;
  /// Σ_i D_ijs z_is/(1 + τ′), so that sales are b_js × this.
  Stack market_access;

 private:
  void sum_over_exporters(const std::vector<Regime>& regimes, int sector, ConstView all_supply);
  void sum_over_importers(const std::vector<Regime>& regimes, int sector, View all_access) const;

  /// Where countries are split, every country's values of a few sectors at a time. With all sectors at once, it would
  /// not shrink as ranks are added.
  Stack exchanged_;
};

}  // namespace dyntrade::sectors
