#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "dynamics/scenario/scenario.hpp"
#include "growth/fit/gain_fit.hpp"

namespace dyntrade {

/// Where the target gains are, and what they measure.
struct TargetColumn {
  std::filesystem::path file;
  std::string name;
  GainColumn meaning;
  FitOptions options;
};

/// `file` may be "table_f1", the published table. The column's name tells its meaning unless `measure` does.
TargetColumn target_column(const std::string& file, const std::optional<std::string>& name,
                           const std::optional<std::string>& measure);

/// Sets the preset that the column's name states. Throws InputError where the settings choose another.
void apply_preset(const TargetColumn& column, Settings& settings);

struct FittedCalibration {
  /// It keeps the real incomes of the economy before the fit.
  Economy economy;
  /// For the terminal, and the text of adjustment.csv.
  std::string summary, adjustment_csv;
  std::vector<std::string> warnings;
};

/// Collective. Calibrates the scenario's economy, and adjusts it as little as meets the targets.
FittedCalibration calibrate_to_gains(const Communicator& ranks, const Scenario& scenario, const TargetColumn& column,
                                     const FitProgress& progress = {});

}  // namespace dyntrade
