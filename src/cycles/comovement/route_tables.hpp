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
Table read_route_costs(const std::filesystem::path& file, const std::vector<std::string>& codes,
                       std::vector<std::string>& warnings);

}  // namespace dyntrade::cycles::comovement
