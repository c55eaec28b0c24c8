#pragma once

#include <string>
#include <vector>

#include "data/reading/economy/home_sales.hpp"

namespace dyntrade::data_files {

/// The economy in its final countries and sectors, under their final names.
struct MergedData {
  /// Its flows are the sum over sectors, and its own `sectors` is not yet set.
  WorldData world;
  /// Empty for data with prices.
  SectorData sectors;
  /// By country, its "file:line" and, as in CountryList, its members.
  std::vector<std::string> places, members;
  DataDetail detail;
  /// These three are as in Sales.
  bool by_sector = false;
  FlowsRecord record;
  std::string output_file;
};

/// Applies economy.merge, the pool, `sector_merges` and economy.names. Where anything is to be merged, it first throws
/// InputError with all the faults so far. It adds what the data were before merging to `detail`.
MergedData merge_as_asked(Sales sales, Countries& countries, const std::vector<Region>& sector_merges,
                          DataDetail detail, Context& context);

/// The last step, once the checks are passed.
DataSet data_set_of(MergedData merged, Context context);

}  // namespace dyntrade::data_files
