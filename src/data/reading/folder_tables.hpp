#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "data/data_folder.hpp"

namespace dyntrade::data_files {

/// What the user is told of the tables in a data folder that nothing reads.
struct UnreadTables {
  /// For those whose names suggest that they were meant to be read, such as sector.csv or tariffs.csv.
  std::vector<std::string> warnings;
  /// One for all the others.
  std::vector<std::string> notes;

  void add_to(DataSet& set) const;
};

/// `read` are the files that the model looks for, such as "use.csv". Those that the scenario names count as read too.
UnreadTables unread_tables(const std::filesystem::path& folder, const std::vector<std::string>& read,
                           const DataOptions& options);

}  // namespace dyntrade::data_files
