#pragma once

#include <functional>
#include <vector>

#include "dynamics/model/sector_economy.hpp"

namespace dyntrade {

/// Which sectors produce, once it is known who can sell to whom. A sector produces if it does so in the benchmark and
/// has a buyer: a country whose households, or producing sectors, use its good.
class Activity {
 public:
  /// Collective over the economy's holders. Countries trade only within their bloc, and only on the routes that
  /// `is_open` allows, if it is given. It is asked only about this rank's importers.
  Activity(const SectorEconomy& economy, const std::vector<int>& blocs,
           const std::function<bool(int importer, int exporter, int sector)>& is_open = {});

  bool produces(int country, int sector) const { return produces_(country, sector) != 0; }
  bool uses(int country, int good) const { return uses_(country, good) != 0; }
  /// Whether anyone in the country's bloc sells it the good.
  bool can_buy(int country, int good) const { return can_buy_(country, good) != 0; }

 private:
  /// Each 0 or 1.
  Table produces_, uses_, can_buy_;
};

/// Collective. [country, sector]: the part of benchmark output that serves investment, directly or through a few rounds
/// of inputs.
Table output_for_investment(const SectorEconomy& economy);

}  // namespace dyntrade
