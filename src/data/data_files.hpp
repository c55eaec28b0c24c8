#pragma once

#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "data/data_folder.hpp"

/// The steps of reading a data folder.
namespace dyntrade::data_files {

/// A numeric column of countries.csv that WorldData keeps.
struct CountryColumn {
  CsvColumn column;
  std::vector<double> WorldData::*values;
};
const std::vector<CountryColumn>& country_columns();

CsvColumn sector_column();

/// The two headers of a route, with the other names that they go by.
CsvColumn exporter_column();
CsvColumn importer_column();

/// A data folder part-way through being read.
struct Reading {
  const DataOptions& options;
  /// False for data that are calibrated to shares, which need no numbers in countries.csv.
  bool with_prices = true;
  Faults faults;
  std::vector<std::string> warnings;

  /// Without the dropped countries. A faulty value is NaN, and the diagonal of the flows is 0 where no row gave it.
  WorldData world;
  /// By country; empty where the column is absent.
  std::vector<double> gross_output;
  std::vector<double> sales_to_dropped;
  /// Filled for data without prices. Where trade.csv has no column of sectors, there is one sector and it has no flows
  /// until home sales are known.
  SectorData sectors;
  /// By code in upper case. A sectors.csv fixes the list; otherwise it grows as trade.csv is read.
  std::unordered_map<std::string, int> sector_index;
  /// The places of the cells that were negative, and their sum.
  std::vector<std::string> negative_cells;
  double negative_total = 0;
  bool sectors_are_listed = false;
  bool has_sector_column = false;
  bool has_tariff_column = false;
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
/// The codes in a file of flows, as the text of a countries.csv.
std::string countries_in_trade(const DataFile& file, const DataOptions& options);
/// Whether the header of a countries.csv has any of the prices.
bool has_prices(DataFile file, const DataOptions& options);
/// Adds a sector with no flows, once the countries are known.
int add_sector(const std::string& code, const std::string& name, Reading& reading);
/// A value of an input-output table. A negative one counts as zero, and is noted in Reading::negative_cells.
double cell_of_table(const CsvTable& table, int row, int column, Reading& reading);
void read_sectors(DataFile file, Reading& reading);
void read_uses(DataFile file, Reading& reading);
/// Raises the uses too, by each country's average tariff on the good.
void read_tariffs_in_force(DataFile file, Reading& reading);
void read_deficits(DataFile file, Reading& reading);
/// The index of a sector, which is added if sectors are not listed; -1 after a fault.
int sector_in(const CsvTable& table, int row, int column, Reading& reading);

/// Fills the diagonal of the flows. A re-export hub's may be negative until it is merged.
void derive_home_sales(Reading& reading);
void check_home_sales(Reading& reading);
/// By exporter, without home sales.
std::vector<double> exports_of(const Table& flows);

void check_options_were_used(Reading& reading);
/// By country, the position in DataOptions::merge of its region, or -1.
std::vector<int> region_memberships(Reading& reading);
/// A region takes the place of its first member. Returns each former country's new index.
std::vector<int> merge_regions(Reading& reading, const std::vector<int>& membership);
/// Names for `sector_codes`, which are in upper case, are left to the caller.
void rename_countries(Reading& reading, const std::vector<std::string>& sector_codes = {});
std::string unknown_country(const std::string& code, const Reading& reading);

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
