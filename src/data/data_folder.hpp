#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "data/country_advice.hpp"
#include "data/world_data.hpp"
#include "files/csv_reader.hpp"
#include "settings/settings.hpp"

namespace dyntrade {

enum class MatrixRows { unstated, exporters, importers };

/// Countries to treat as one.
struct Region {
  std::string code;
  std::vector<std::string> members;
};

/// The [economy] table of a scenario, less the folder. Codes are in upper case.
struct DataOptions {
  CsvOptions csv{.settings_table = "economy"};
  std::optional<int> year;
  MatrixRows matrix_rows = MatrixRows::unstated;
  /// Takes the values of trade.csv to the units of gross_output.
  double trade_scale = 1;
  std::vector<std::string> drop;
  std::vector<Region> merge;
  /// By code, the name to show in place of the data's.
  std::map<std::string, std::string> names;
  /// The scenario's [groups], which a file of tariffs may name.
  Settings groups;
  /// By key of [economy], such as "drop", where it was set; for messages.
  std::map<std::string, std::string> places;

  std::string place(const std::string& key) const { return places.contains(key) ? places.at(key) : "economy." + key; }
};

/// The further settings of data that are calibrated to shares.
struct SectorOptions {
  std::vector<Region> merge;
  bool no_deficits = false;
  /// Empty where there is none.
  std::filesystem::path deficits_file, tariffs_file;
};

struct DataSet {
  WorldData world;
  std::vector<std::string> warnings;
  /// As CountryList::members.
  std::vector<std::string> members;
  /// The optional columns of countries.csv that were left out for gaps, and the faults found in each.
  std::vector<std::string> columns_with_gaps, gap_faults;

  CountryList countries() const {
    return {world.iso, world.name, members, world.sectors ? world.sectors->code : std::vector<std::string>{}};
  }
  /// Throws InputError where the column has gaps. `user` is the setting that needs it.
  void require_no_gaps(const std::string& column, const std::string& user) const;
};

/// One file of a data folder; `name` stands for it in messages.
struct DataFile {
  std::string name;
  std::string bytes;
};

/// Where the folder has the file `name`, such as trade.csv, in any letter case and compressed or not.
std::filesystem::path data_file(const std::filesystem::path& folder, const std::string& name);

/// Reads countries.csv and trade.csv, or throws one InputError with every fault of both. An optional
/// regions.csv says which countries a code adds up, for messages. Not collective.
DataSet read_data_folder(const std::filesystem::path& folder, const DataOptions& options = {});
DataSet parse_data_files(DataFile countries, DataFile trade, const DataOptions& options = {},
                         const std::optional<DataFile>& regions = {});

/// The text of the two files, with every digit; home sales are left to gross_output.
std::string countries_csv(const WorldData& data);
std::string trade_csv(const WorldData& data);
/// Any [importer, exporter] table in the form of trade.csv.
std::string routes_csv(const std::vector<std::string>& iso, const Table& values, const std::string& heading);

/// "93 countries, 8556 routes, 2115 zero flows".
std::string count_summary(const WorldData& data);

}  // namespace dyntrade
