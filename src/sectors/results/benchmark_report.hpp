#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "data/world_data.hpp"
#include "dynamics/model/economy.hpp"

/// What `calibrate` shows and writes for data with sectors. Nothing here is collective.
namespace dyntrade::sectors {

/// Says by how much the benchmark differs from the data; nothing where it is the data.
std::vector<std::string> distance_from_data(const WorldData& data, const Economy& economy);

std::string benchmark_text(const WorldData& data, const Economy& economy);

/// Writes the benchmark as a data folder, whose accounts balance. It records the `theta_scale` that its
/// elasticities include, so that the scenario which made it does not scale them twice. `tariff_fit` is the text of
/// tariff_fit.csv, which marks the tariffs as fitted.
void write_benchmark(const std::filesystem::path& folder, const WorldData& data, const Economy& economy,
                     double theta_scale = 1, const std::string& tariff_fit = "");

}  // namespace dyntrade::sectors
