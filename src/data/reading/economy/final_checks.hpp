#pragma once

#include <string>

#include "data/reading/economy/merging.hpp"

namespace dyntrade::data_files {

/// Output that is below exports in a sector is raised to them, with a warning.
void raise_output_to_exports(MergedData& merged, Context& context);

/// Records a fault unless trade can balance and every country has home sales.
void check_sales(const MergedData& merged, Context& context);

/// A mistake of units in one of two files would otherwise be taken for accounts that do not balance.
void check_uses_against_trade(const MergedData& merged, const std::string& uses_file, Context& context);

/// With sectors: warns of flows or tariffs that look to be in other units.
void warn_of_doubtful_units(const MergedData& merged, Context& context);

}  // namespace dyntrade::data_files
