#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "data/countries/country_advice.hpp"
#include "data/parts/data_detail.hpp"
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

/// What becomes of the countries that are not kept.
enum class Rest { unstated, drop, pool };

/// How to read one file.
struct FileOptions {
  /// As in CsvOptions.
  std::map<std::string, std::string> headers;
  RowConditions where;
};
/// `table` is the one with the file's keys, for messages.
CsvOptions with_file_options(CsvOptions csv, const std::string& table, const FileOptions& own);

/// One file of a data folder.
using DataFile = TableFile;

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
  /// The scenario's [groups], which the keys above and a file of tariffs may name.
  Settings groups;
  /// By key of [economy], such as "drop", where it was set; for messages.
  std::map<std::string, std::string> places;
  /// Empty keeps every listed country.
  std::vector<std::string> keep;
  Rest rest = Rest::unstated;
  /// By the file's name without its suffix, such as "use".
  std::map<std::string, FileOptions> files;
  /// Read in place of the folder's trade.csv, unless it is empty.
  std::filesystem::path trade_file;
  /// The map from products to sectors.
  std::optional<DataFile> products;
  /// Whether to fill DataDetail::products, which takes memory for each row of the flows.
  bool keep_products = false;
  /// Whether the scenario has model.theta_scale, which then replaces any scale that sectors.csv records.
  bool scales_theta = false;
  /// The files that any key of the scenario names, so that they are not reported as unread.
  std::vector<std::filesystem::path> named_files;

  Rest rest_in_force() const { return rest == Rest::unstated && !keep.empty() ? Rest::drop : rest; }
  /// The headers of `csv` hold for countries and trade alone.
  CsvOptions csv_for(const std::string& file) const;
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
  /// A line for each file that was recognised or changed on reading, which says how.
  std::vector<std::string> notes;
  DataDetail detail;

  CountryList countries() const {
    return {world.iso, world.name, members, world.sectors ? world.sectors->code : std::vector<std::string>{}};
  }
  /// Throws InputError where the column has gaps. `user` is the setting that needs it.
  void require_no_gaps(const std::string& column, const std::string& user) const;
};

/// Where the folder has the file `name`, such as trade.csv, in any letter case and any format. Throws InputError
/// where that leaves a choice.
std::filesystem::path data_file(const std::filesystem::path& folder, const std::string& name);

/// The folder's trade.csv, or the file that takes its place.
std::filesystem::path flows_file(const std::filesystem::path& folder, const DataOptions& options);

/// Reads countries.csv and trade.csv, or throws one InputError with every fault of both. An optional
/// regions.csv says which countries a code adds up, for messages. Not collective.
DataSet read_data_folder(const std::filesystem::path& folder, const DataOptions& options = {});
DataSet parse_data_files(DataFile countries_file, DataFile trade_file, const DataOptions& options = {},
                         const std::optional<DataFile>& regions = {});

/// The text of the two files, with every digit; home sales are left to gross_output.
std::string countries_csv(const WorldData& data);
std::string trade_csv(const WorldData& data);
/// Any [importer, exporter] table in the form of trade.csv.
std::string routes_csv(const std::vector<std::string>& iso, const Table& values, const std::string& heading);

/// "93 countries, 8556 routes, 2115 zero flows".
std::string count_summary(const WorldData& data);

}  // namespace dyntrade
