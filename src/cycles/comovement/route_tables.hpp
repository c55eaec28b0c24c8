#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "cycles/comovement/gravity.hpp"

/// The comovement model's own input files. Each is read for the countries in `codes`, and its other rows are ignored.
/// Faults throw InputError. Nothing here is collective.
namespace dyntrade::cycles::comovement {

/// exporter, importer, distance_km, and any of border, language, colony and agreement. A pair given one way serves
/// both.
Geography read_geography(const std::filesystem::path& file, const std::vector<std::string>& codes,
                         std::vector<std::string>& warnings);

/// A column `exporter`, then one per importer. Returns [importer, exporter]; an empty cell is a closed route.
/// Where `sector` is given, only the rows that have it in the column `sector` count.
Table read_route_costs(const std::filesystem::path& file, const std::vector<std::string>& codes,
                       std::vector<std::string>& warnings, const std::string& sector = {});

/// The entries of a file's column `sector`, each once and in order; none if it has no such column.
std::vector<std::string> sectors_in(const std::filesystem::path& file);

/// country and producer_price, by country; `sector` as above.
std::vector<double> read_producer_prices(const std::filesystem::path& file, const std::vector<std::string>& codes,
                                         std::vector<std::string>& warnings, const std::string& sector = {});

}  // namespace dyntrade::cycles::comovement
