#pragma once

#include <optional>

#include "data/published/products.hpp"

namespace dyntrade {

/// A file of routes, and how to read it.
struct RouteSource {
  TableFile file;
  CsvOptions csv;
  /// These three are for tariffs by product and year, as WITS has them.
  std::optional<published::ProductMap> products;
  std::optional<int> year;
  bool has_product_flows = false;
  /// Whether the file of economy.tariffs has the same content. Its codes are then those of the data before any merging.
  bool is_in_force = false;
};

}  // namespace dyntrade
