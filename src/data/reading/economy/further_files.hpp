#pragma once

#include <optional>

#include "data/reading/economy/home_sales.hpp"

namespace dyntrade::data_files {

// The files that add to the sales of data with sectors. Their codes are those of the data before any merging.

void read_uses(DataFile file, CountryRoster& roster, Sales& sales, Context& context);

/// Raises the uses too, by each country's average tariff on the good, so those are read first. The file may name the
/// regions and merged sectors too. Returns whether it says of which year its rates are.
bool read_tariffs_in_force(DataFile file, const Countries& countries, const std::vector<Region>& sector_merges,
                           const std::optional<published::ProductMap>& products, Sales& sales, DataDetail& detail,
                           Context& context);

/// By country; empty after a fault in the header.
std::vector<double> read_deficits(DataFile file, CountryRoster& roster, Context& context);

}  // namespace dyntrade::data_files
