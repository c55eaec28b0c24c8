#pragma once

#include <map>
#include <memory>
#include <optional>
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
  };

  /// By code, which is empty for all products. None is a part of another.
  std::map<std::string, Rate, std::less<>> rates;
  /// Whose imports these are. Those of two files can be compared only where this is the same.
  std::string importer_and_partner;
  /// Whether the codes are known to take in every product of the sector.
  bool covers_sector = false;
  /// The importer's rates for the world, which hold for the products that this partner has no row for.
  std::shared_ptr<const ProductRates> for_the_world;

  /// That of the product itself, or of the total that it is a part of.
  std::optional<double> rate_of(std::string_view code) const;
};

/// Puts the entries in the order that ProductMix needs.
void sort_by_route(ProductFlows& flows);

/// The trade on one route in one sector, divided among products as finely as the data and the files of rates ask for.
class ProductMix {
 public:
  struct Product {
    /// Its trade, less that of its parts, in the unit of the data's flows.
    double weight = 0;
    /// The rate in force, where it is known by product, and otherwise 0.
    double tariff = 0;
    /// Where a file's imports gave the weight: whose they are, and the weight of one unit of them.
    std::string imports_of;
    double weight_per_import = 0;
    /// Whether the parts that a file lists were taken for the whole of it.
    bool is_used_up = false;
  };

  /// One product that stands for all, with a weight of 1.
  ProductMix() : products_{{"", {.weight = 1}}} {}
  /// The data's products on the route, or that one where the data have none.
  ProductMix(const ProductFlows& flows, int importer, int exporter, int sector);

  /// Gives each product of `listed` that is finer than those known so far its part of their weight. Where imports do
  /// not tell how large that part is, the listed parts are taken for the whole, and the answer is false.
  bool divide(const ProductRates& listed);
  /// Divides, and then takes these as the rates in force. A product that they leave out has no tariff.
  void set_tariffs(const ProductRates& in_force);

  /// By code.
  const std::map<std::string, Product, std::less<>>& products() const { return products_; }
  double total_weight() const;
  double mean_tariff() const;

 private:
  using Parts = std::vector<std::pair<std::string, double>>;
  /// The products of `listed` whose nearest total here is `code`, with their imports.
  Parts new_parts_of(const std::string& code, const ProductRates& listed) const;
  bool divide_product(const std::string& code, const ProductRates& listed);

  std::map<std::string, Product, std::less<>> products_;
};

}  // namespace dyntrade
