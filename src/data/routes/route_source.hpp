#pragma once

#include <optional>

#include "data/published/products.hpp"

namespace dyntrade {

/// A file of routes, and how to read it.
struct RouteSource {
  TableFile file;
  CsvOptions csv;
  /// These two are for tariffs by product and year, as WITS has them.
  std::optional<published::ProductMap> products;
  std::optional<int> year;
};

}  // namespace dyntrade
