#pragma once

#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "data/world_data.hpp"
#include "dynamics/scenario/trade_portions.hpp"

namespace dyntrade {

/// Keeps account of what an economy cannot show of the shocks that are finer than it is.
class LostDetail {
 public:
  /// It refers to its first two arguments.
  LostDetail(const WorldData& world, const std::vector<Piece>& pieces, double theta)
      : world_(world), pieces_(pieces), theta_(theta) {}

  /// `portions` make up a route of the economy, or the trade within a region. Only the pieces that are `counted` count.
  void add_route(int importer, int exporter, int sector, std::span<const Portion> portions,
                 const std::vector<bool>& counted);
  /// Collective over the data's holders.
  void add_warnings(const std::vector<WrittenShock>& written, std::vector<std::string>& warnings);

 private:
  struct Account {
    /// The trade that a shock covers between regions, and within them.
    double between = 0, within = 0;
    std::set<int> regions;
    /// Summed over this rank's importers: the trade on its routes, and by how much that would change at given prices
    /// under each portion's own size, and under the routes' means.
    double trade = 0, change_apart = 0, change_at_mean = 0;
  };
  void compare_with_mean(int piece, std::span<const Portion> portions, double flow, double tariff);

  const WorldData& world_;
  const std::vector<Piece>& pieces_;
  double theta_;
  std::map<const WrittenShock*, Account> accounts_;
};

}  // namespace dyntrade
