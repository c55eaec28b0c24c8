#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "growth/fit/calibration_fit.hpp"

namespace dyntrade {

/// What `calibrate` finds.
struct CalibrationReport {
  Parameters parameters;
  Economy economy;
  WorldData benchmark;
  std::vector<FitStatistic> fit;
  /// The text of adjustment.csv; empty unless the economy was fitted to target gains.
  std::string adjustment_csv;
};

/// `steady_state` is the initial one of `economy`, which may have been adjusted since it was calibrated.
CalibrationReport report_calibration(const WorldData& observed, Economy economy, const Parameters& parameters,
                                     const Paths& steady_state);

/// The tables for the terminal.
std::string calibration_text(const CalibrationReport& report);

/// Throws InputError where writing to `folder` would replace the data that were read, or any other observations.
void check_benchmark_folder(const std::filesystem::path& folder, const std::filesystem::path& data_folder);

/// The benchmark as a data folder, with fit.csv, parameters.csv and trade_costs.csv. Not collective.
void write_calibration(const std::filesystem::path& folder, const CalibrationReport& report);

}  // namespace dyntrade
