#pragma once

#include <string>
#include <vector>

namespace dyntrade {

/// Foreign trade by product, in any one unit. It weights the rates of a file that lists products.
struct ProductFlows {
  /// Entries for the same route and product add up. Where the data list a total beside its parts, each part has a
  /// negative entry under the total too, so that the total keeps only what its parts leave.
  struct Entry {
    int importer = 0, exporter = 0, sector = 0, product = 0;
    double value = 0, tariff_revenue = 0;
  };

  /// By product. A code starts with that of every product that it is a part of.
  std::vector<std::string> codes;
  std::vector<Entry> entries;
};

}  // namespace dyntrade
