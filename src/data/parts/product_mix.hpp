#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "data/parts/product_flows.hpp"

namespace dyntrade {

/// The rates that a file gives to products of one sector, for one importer and one partner.
struct ProductRates {
  struct Rate {
    double rate = 0;
    /// As the file has them; 0 where it has none.
    double imports = 0;
    /// For a row of the world, the share of those that is not from the partners which have rows of their own.
    double share_left = 1;
  };

  /// By code, which is empty for all products. None is a part of another.
  std::map<std::string, Rate, std::less<>> rates;
  /// Whose imports these are. Those of two files can be compared only where this is the same.
  std::string importer_and_partner;
  bool is_for_the_world = false;
  /// Whether the codes are known to take in every product of the sector.
  bool covers_sector = false;
  /// The importer's rates for this partner's union, or else for the world, which hold for the products that this
  /// partner has no row for.
  std::shared_ptr<const ProductRates> for_the_world;

  /// The row of the product itself, or of the total that it is a part of. Null where there is none.
  const std::pair<const std::string, Rate>* row_for(std::string_view code) const;
  bool has_imports() const;
};

/// Puts the entries in the order that flows_on needs.
void sort_by_route(ProductFlows& flows);

/// Some of the trade on one route in one sector: a product, less those of its parts that are listed by themselves.
struct ProductShare {
  std::string code;
  double share = 0;
  /// The rate in force, where it is known by product, and otherwise 0.
  double tariff = 0;
};

struct ProductMix {
  /// Each has some trade.
  std::vector<ProductShare> products;
  /// Where nothing told how large the listed parts of a product are, so that they were taken for all of it: the list,
  /// and that product's code, which is empty for the whole sector.
  std::vector<std::pair<const ProductRates*, std::string>> guesses;
  /// The lists whose products are weighted by another list's imports, though that changes their shares.
  std::vector<const ProductRates*> overruled;

  double mean_tariff() const;
};

/// Divides a route's trade in one sector as finely as the rates in force, which may be null, and the `others` ask for.
///
/// The data's flows by product are the first weights. Within a product of the data, or where the data have none, the
/// lists' own imports are. The rates in force are taken to list all the trade, or else a list for the world is. The
/// products that a partner's own list has then share their total weight by that partner's imports, unless
/// that would change the mean of the rates in force.
ProductMix product_mix(std::span<const ProductFlows::Entry> flows, const std::vector<std::string>& codes,
                       const ProductRates* in_force, std::span<const ProductRates* const> others = {});

/// The flows by product of one route in one sector.
std::span<const ProductFlows::Entry> flows_on(const ProductFlows& flows, int importer, int exporter, int sector);

}  // namespace dyntrade
