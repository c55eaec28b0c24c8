#pragma once

#include <filesystem>
#include <optional>

#include "data/data_folder.hpp"
#include "data/reading/folder_tables.hpp"

namespace dyntrade {

/// The files of data that are calibrated to shares. Only the flows are required.
struct SectorFiles {
  DataFile trade;
  std::optional<DataFile> countries, sectors, uses, regions, deficits, tariffs, gross_output;
  data_files::UnreadTables unread;
};

/// `source` is a folder, or a single file of flows. Not collective.
SectorFiles read_sector_files(const std::filesystem::path& source, const SectorOptions& sector_options,
                              const DataOptions& options = {});

/// Throws one InputError with every fault of the files.
DataSet parse_sector_files(SectorFiles files, const DataOptions& options = {},
                           const SectorOptions& sector_options = {});

/// Whether `source` is a folder whose countries.csv has prices. Not collective.
bool has_prices(const std::filesystem::path& source, const DataOptions& options);

}  // namespace dyntrade
