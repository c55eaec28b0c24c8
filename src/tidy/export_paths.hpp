#pragma once

#include <filesystem>
#include <optional>
#include <vector>

namespace dyntrade::tidy {

enum class Format { csv, stata };

/// Not collective. Writes the long tables of a results.h5, or of the one in that folder, to `out`: all or none. Returns
/// the files' names. `last_year` is a calendar year where the results use them.
std::vector<std::string> export_paths(const std::filesystem::path& results, Format format,
                                      const std::filesystem::path& out, std::optional<int> last_year = {});

}  // namespace dyntrade::tidy
