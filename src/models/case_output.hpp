#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "base/table.hpp"

namespace dyntrade {

/// The one long table that a sweep's cases fill. It is written as `<name>.csv` and as /<name> in sweep.h5.
struct TableLayout {
  std::string name;
  /// The columns of text that say what a row is about, such as iso and name.
  std::vector<std::string> labels;
  /// The columns of numbers.
  std::vector<std::string> columns;

  bool operator==(const TableLayout&) const = default;
};

struct NamedArray {
  /// Stored as /paths/<case>/<name>.
  std::string name;
  Table values;
  /// Where this is not empty, the array is a list of texts and has no `values`.
  std::vector<std::string> texts;
};

/// What one case adds to the table. Cases may differ in their rows.
struct CaseOutput {
  /// Row after row, one for each of TableLayout::labels.
  std::vector<std::string> labels;
  /// [row, TableLayout::columns].
  Table values;
  double residual = 0;
  std::vector<std::string> warnings;
  /// What a reader of the numbers must know, such as that an input was fitted or assumed.
  std::vector<std::string> notes;
  /// Only where CaseOptions::store_paths is set.
  std::vector<NamedArray> paths;
  /// Only where CaseOptions::keep_results is set, and on rank 0. Writes the files of Model::solve_to_folder.
  std::function<void(const std::filesystem::path& folder)> write_results;
};

}  // namespace dyntrade
