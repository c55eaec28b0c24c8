#pragma once

#include <algorithm>
#include <vector>

#include "base/table.hpp"
#include "data/countries/country_advice.hpp"
#include "data/parts/product_flows.hpp"

namespace dyntrade {

/// What the data know that is finer than the economy. Every rank holds all of it.
struct DataDetail {
  /// The countries and sectors before merging or pooling. These five are empty where nothing was merged.
  CountryList countries;
  /// By country and by sector of that list, its place in the economy. The one-sector model has one sector here.
  std::vector<int> region_of, group_of;
  /// By sector of that list, [importer, exporter]. A sector with no tariffs in force may have no table of them.
  std::vector<Table> flows, tariffs;

  /// In the codes before merging. Empty unless the flows list products and DataOptions::keep_products is set.
  ProductFlows products;
  /// Whether the file of economy.tariffs lists products.
  bool has_tariffs_by_product = false;

  bool is_merged() const { return !region_of.empty(); }
  double tariff(int importer, int exporter, int sector) const {
    return tariffs[sector].empty() ? 0 : tariffs[sector](importer, exporter);
  }
};

/// The inverse of DataDetail::region_of or group_of: by place in the economy, its members.
inline std::vector<std::vector<int>> members_by_place(const std::vector<int>& place_of) {
  std::vector<std::vector<int>> members(std::ranges::max(place_of) + 1);
  for (int k = 0; k < std::ssize(place_of); ++k) members[place_of[k]].push_back(k);
  return members;
}

}  // namespace dyntrade
