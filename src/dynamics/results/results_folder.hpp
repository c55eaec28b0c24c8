#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "dynamics/solve/solution.hpp"

namespace dyntrade {

/// Writes the files of docs/outputs.md, all of them or none; flows.csv only for `flow_years`, which count from 1.
/// `scenario` is kept in results.h5 as text. Collective over the holders of the paths, which for a
/// solution from `solve` is rank 0 alone.
void write_results(const std::filesystem::path& folder, const Solution& solution, const std::string& scenario = {},
                   std::span<const int> flow_years = {});

/// Leaves a summary.json that says that the solve failed, and moves any earlier results to a subfolder so that no
/// script takes them for new ones. Returns that subfolder, or an empty path where there were none.
std::filesystem::path record_failure(const std::filesystem::path& folder, const std::string& error);

}  // namespace dyntrade
