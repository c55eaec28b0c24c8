#pragma once

#include <filesystem>
#include <string>
#include <variant>
#include <vector>

#include "files/atomic_file.hpp"

namespace dyntrade::tidy {

/// NaN leaves a cell empty. Whole numbers, such as years, are shown without decimals.
using Cell = std::variant<std::string, double, int>;

struct Sheet {
  std::string name;
  /// The first holds the headings.
  std::vector<std::vector<Cell>> rows;
};

/// Adds an .xlsx file. Returns false, and has the commit delete any earlier one, in a build without libxlsxwriter.
bool stage_workbook(StagedFiles& files, const std::filesystem::path& target, const std::vector<Sheet>& sheets);

}  // namespace dyntrade::tidy
