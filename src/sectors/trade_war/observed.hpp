#pragma once

#include "sectors/trade_war/trade_war.hpp"

namespace dyntrade::trade_war {

/// Reads outcomes.csv, whose countries must be among `iso`. The result has a row for each pair and each year from the
/// one after the base year to `last_year`, in that order, with only `observed` filled in.
std::vector<Diversion> read_observed(const std::filesystem::path& file, const std::vector<std::string>& iso,
                                     int last_year, std::vector<std::string>& warnings);

}  // namespace dyntrade::trade_war
