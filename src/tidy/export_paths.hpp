#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace dyntrade::tidy {

enum class Format { csv, stata };

struct ExportedRows {
  /// Countries and groups; every country where it is empty.
  std::vector<std::string> places;
  bool base_year = false;
};

/// Not collective. Writes the long tables of a results.h5, or of the one in that folder, to `out`: all or none. Returns
/// the files' names. `last_year` is a calendar year where the results use them.
std::vector<std::string> export_paths(const std::filesystem::path& results, Format format,
                                      const std::filesystem::path& out, std::optional<int> last_year = {},
                                      const ExportedRows& rows = {});

}  // namespace dyntrade::tidy
