#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "models/model.hpp"

namespace dyntrade {

/// The main model, whose table is `welfare`. Cases with the countries of `first_guess`, a results.h5, start from it.
std::unique_ptr<SweepModel> growth_sweep_model(const std::optional<std::filesystem::path>& first_guess = {});

std::vector<ChangedDefault> growth_changed_defaults();

/// The data files and files of routes that a scenario of the main model names, whether or not it is valid.
std::vector<InputFile> scenario_files(const Settings& settings);

}  // namespace dyntrade
