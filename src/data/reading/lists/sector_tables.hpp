#pragma once

#include <optional>
#include <string>
#include <unordered_map>

#include "data/reading/context.hpp"

namespace dyntrade::data_files {

/// The sectors by their codes, each with its tables of flows and tariffs. A sectors.csv fixes the list; otherwise it
/// grows as the flows are read.
class SectorTables {
 public:
  explicit SectorTables(int countries) : countries_(countries) {}

  /// Data with prices have one sector, and no table of tariffs.
  SectorData data;

  /// For flows that have no column of sectors, unless sectors.csv has named their sector.
  void add_only_sector(bool with_tariffs);
  void fix_list() { is_fixed_ = true; }
  /// Fixes the list, and makes the tables of uses.
  void start_uses();

  std::optional<int> find(std::string_view code) const;
  /// The index of a sector, which is added unless the list is fixed; -1 after a fault.
  int sector_of(const std::string& code, const std::string& place, Faults& faults);
  int sector_in(const CsvTable& table, int row, int column, Faults& faults);

 private:
  int add(const std::string& code, const std::string& name, bool with_tariffs);

  int countries_;
  /// By code in upper case.
  std::unordered_map<std::string, int> index_;
  bool is_fixed_ = false;
};

/// The sectors of sectors.csv, with no flows yet.
SectorTables read_sectors(DataFile file, int countries, Context& context);

}  // namespace dyntrade::data_files
