#pragma once

#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "data/data_folder.hpp"

/// The steps of read_data_folder.
namespace dyntrade::data_files {

/// A numeric column of countries.csv that WorldData keeps.
struct CountryColumn {
  CsvColumn column;
  std::vector<double> WorldData::*values;
};
const std::vector<CountryColumn>& country_columns();

/// The two headers of a route, with the other names that they go by.
CsvColumn exporter_column();
CsvColumn importer_column();

/// A data folder part-way through being read.
struct Reading {
  const DataOptions& options;
  Faults faults;
  std::vector<std::string> warnings;

  /// Without the dropped countries. A faulty value is NaN, and the diagonal of the flows is 0 where no row gave it.
  WorldData world;
  /// By country; empty where the column is absent.
  std::vector<double> gross_output;
  std::vector<double> sales_to_dropped;
  /// By optional column, what is wrong with its values. That stops a run only if the run needs them.
  std::map<std::string, Faults> gaps;
  /// As CountryList::members.
  std::vector<std::string> members;
  /// By country, its "file:line".
  std::vector<std::string> places;
  std::unordered_map<std::string, int> index;

  /// The codes to drop that either file holds, and those of them that are countries of countries.csv.
  std::set<std::string> dropped;
  std::set<std::string> dropped_countries;
  /// By file that has a year column, the year read.
  std::map<std::string, std::string> years;
  std::string countries_file;
  std::string trade_file;
  /// Whether the file had the columns without which its rows mean nothing.
  bool has_countries = false;
  bool has_flows = false;
};

void read_countries(DataFile file, Reading& reading);
void read_regions(DataFile file, Reading& reading);
void read_trade(DataFile file, Reading& reading);

/// A code as it is compared and reported.
std::string country_code(std::string_view text);
bool is_world_total(std::string_view code_or_name);
CsvColumn year_column();
/// All rows, or those of the chosen year. Where none is chosen among several, that is a fault and the first is used.
std::vector<int> rows_of_year(const CsvTable& table, Reading& reading);
/// The cell if it is above zero (or is zero, where that is allowed) and of a size that sums and ratios can bear.
/// Otherwise a fault, and NaN.
double checked_number(const CsvTable& table, int row, int column, bool zero_allowed, Faults& faults);

}  // namespace dyntrade::data_files
