#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "data/parts/data_detail.hpp"
#include "dynamics/scenario/claims.hpp"

namespace dyntrade {

/// Some of a route's trade, all of which has the same tariff in force and is treated alike by every shock.
struct Portion {
  /// In the unit of the data's flows.
  double weight = 0;
  /// Its tariff in force, up to a constant that is the same for all the portions of a route of the economy.
  double tariff = 0;
  std::vector<Claim> claims;
};

/// Divides a route of the data by product, where a shock lists products or must bound each product's rate.
class ProductPortions {
 public:
  /// It refers to its arguments. `in_force` has the rows of economy.tariffs, if they list products.
  ProductPortions(const std::vector<Piece>& pieces, const ProductFlows& flows, const RouteFile& in_force,
                  const CountryList& countries);

  /// Adds the portions of `whole`, which is all the trade on one route of the data in one sector, to `portions`.
  void divide(Portion whole, int importer, int exporter, int sector, std::vector<Portion>& portions);

  /// Of a shock's products that fell on no trade, or were taken for the whole of a sector or of a larger product.
  std::vector<std::string> warnings(const WrittenShock& shock) const;

 private:
  /// A rate, and whether it is from a row for a wider partner; nothing for a product that the list leaves out.
  using Size = std::optional<std::pair<double, bool>>;
  /// A portion's share, its tariff less the mean, and its size under each list of rates.
  struct Kind {
    double share = 0, tariff_gap = 0;
    std::vector<Size> sizes;
  };
  std::vector<Kind> kinds_in(const ProductMix& mix, const std::vector<Claim>& listing);

  const std::vector<Piece>& pieces_;
  const ProductFlows& flows_;
  /// By importer, exporter and sector.
  std::map<std::array<int, 3>, const ProductRates*> in_force_;
  /// Without flows by product, routes with the same lists of rates divide alike.
  std::map<std::vector<const ProductRates*>, std::vector<Kind>> known_;
  /// By shock, the codes that fell on some trade, and those of the wholes that its products were taken for.
  std::map<const WrittenShock*, std::set<std::string>> used_, guessed_;
  std::set<const WrittenShock*> overruled_;
};

/// A part of a route of the economy, with the size that each piece has on it.
struct PooledPart {
  double share = 0, tariff_gap = 0;
  std::map<int, double> size_by_piece;
};

/// Pools a route's portions into as few parts as give the route the same mean rate in every year.
std::vector<PooledPart> pool_portions(std::span<const Portion> portions, const std::vector<Piece>& pieces);

}  // namespace dyntrade
