#pragma once

#include <filesystem>
#include <string>

#include "cycles/report/report.hpp"

/// A business-cycle report as text and as files; docs/cycles.md has the layout. Nothing here is collective.
namespace dyntrade::cycles {

/// The title, the statistics, the printed tables and the notes.
std::string report_text(const Report& report);

struct StoredReport {
  /// The model's name, or for `reproduce` the paper's.
  std::string model;
  /// The resolved scenario, as TOML.
  std::string scenario;
  double solve_seconds = 0.0;
  Report report;
};

/// Call before the work. Throws unless the folder can be written to and holds no other command's results.
void check_report_folder(const std::filesystem::path& folder);

/// Writes a CSV file per table, statistics.csv, results.h5 and summary.json, all of them or none, and removes the
/// tables of an earlier run. A report with a `failure` first moves an earlier success to the subfolder "previous".
void write_report(const std::filesystem::path& folder, const StoredReport& stored);

StoredReport read_report(const std::filesystem::path& results_file);

}  // namespace dyntrade::cycles
