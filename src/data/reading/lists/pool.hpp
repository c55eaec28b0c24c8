#pragma once

#include <string>
#include <vector>

#include "data/reading/flows/trade_file.hpp"
#include "data/reading/lists/countries_file.hpp"

namespace dyntrade::data_files {

/// All the countries whose rows are read: those of the list, and after them those that only the flows have and that
/// economy.rest pools.
struct Countries {
  CountryRoster roster;
  /// An unlisted country has no weight in the pool's prices, and its output is a part of that of the row ROW.
  CountryFigures figures;
  /// How many are on the list.
  int listed = 0;
  /// Those of economy.merge, and the pool.
  std::vector<Region> regions;
  /// The code of the region that has the pooled countries: ROW, unless economy.merge puts ROW into another.
  std::string pool = pool_code;
  std::vector<std::string> pooled;

  bool is_unlisted(int country) const { return country >= listed; }
};

/// Applies economy.rest = "pool", by which every country that is not kept joins one region.
Countries pool_the_rest(ListedCountries listed, const TradeFile& trade, Context& context);

/// The output of the unlisted countries must be in a row of `file` for the pool.
void require_output_of_unlisted(const Countries& countries, const std::string& file, Context& context);

}  // namespace dyntrade::data_files
