#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "data/countries/country_matcher.hpp"
#include "data/data_folder.hpp"
#include "data/published/summed_flows.hpp"
#include "files/csv_file.hpp"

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
CsvColumn value_column();

/// The code of the countries that economy.rest pools.
inline const std::string pool_code = "ROW";

/// A data folder part-way through being read.
struct Reading {
  const DataOptions& options;
  /// False for data that are calibrated to shares, which need no numbers in countries.csv.
  bool with_prices = true;
  Faults faults;
  std::vector<std::string> warnings;
  /// What was done with the file of flows, clause by clause, and the lines that say the same of other files.
  std::vector<std::string> steps, notes;
  /// Those of DataOptions::merge, and the pool.
  std::vector<Region> regions = options.merge;
  std::optional<published::ProductMap> products;
  bool used_product_map = false;

  /// Without the dropped countries. A faulty value is NaN, and the diagonal of the flows is 0 where no row gave it.
  WorldData world;
  /// By country; empty where the column is absent.
  std::vector<double> gross_output;
  std::vector<double> sales_to_dropped;
  /// The flows from countries to themselves that a publisher's layout shows to be no home sales.
  std::vector<double> reimports;
  /// Filled for data without prices. Where trade.csv has no column of sectors, there is one sector and it has no flows
  /// until home sales are known.
  SectorData sectors;
  DataDetail detail;
  /// By code in upper case. A sectors.csv fixes the list; otherwise it grows as trade.csv is read.
  std::unordered_map<std::string, int> sector_index;
  /// The places of the first few cells that were negative, and the count and the sum of all.
  std::vector<std::string> negative_cells;
  long negative_count = 0;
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
  /// Knows the dropped countries too.
  CountryMatcher matcher;
  /// How many of the last countries are in the flows alone, and wait to be pooled.
  int unlisted_countries = 0;
  /// False where there is no countries.csv, and the countries are those of another file.
  bool has_own_list = true;

  /// The codes to drop that either file holds, and those of them that are countries of countries.csv.
  std::set<std::string> dropped;
  std::set<std::string> dropped_countries;
  /// By file that has a year column, the year read.
  std::map<std::string, std::string> years;
  std::string countries_file;
  std::string trade_file;
  /// Empty without a gross_output.csv.
  std::string output_file;
  /// Whether the file had the columns without which its rows mean nothing.
  bool has_countries = false;
  bool has_flows = false;

  bool is_unlisted(int country) const { return country >= world.countries() - unlisted_countries; }
};

/// A file of flows: what a publisher's layout comes to, or else a plain table that is yet to be read.
struct TradeFile {
  DataFile file;
  std::optional<published::SummedFlows> summed;
};
struct NamedCountry {
  std::string code, name = code;
};

/// `kind` is the file's name in economy.files. Faults and warnings go to `reading`.
CsvTable parse_table(DataFile file, const std::string& kind, const std::vector<CsvColumn>& columns, Reading& reading);
/// The same for a file that may be too large to hold.
CsvFile open_large_table(const DataFile& file, const std::string& kind, const std::vector<CsvColumn>& columns,
                         Reading& reading);

void read_countries(DataFile file, Reading& reading);
void read_regions(DataFile file, Reading& reading);
/// Call it after read_countries, if there is a file of them.
TradeFile open_trade(DataFile file, Reading& reading);
/// In the order of the file, and some perhaps several times.
std::vector<NamedCountry> countries_in_trade(const TradeFile& trade, const Reading& reading);
std::vector<NamedCountry> countries_in_output(DataFile file, const DataOptions& options);
/// Adds the region of economy.rest = "pool", and those of its members that only the flows have.
void pool_the_rest(const TradeFile& trade, Reading& reading);
/// Those members' output must be in a row of `file` for the pool.
void require_output_of_unlisted(Reading& reading, const std::string& file);
void read_trade(TradeFile trade, Reading& reading);
void read_summed_flows(const published::SummedFlows& summed, Reading& reading);
/// These two make the tables that rows are then read into.
void start_flows(Reading& reading);
void start_uses(Reading& reading);
/// Whether the header of a countries.csv has any of the prices.
bool has_prices(DataFile file, const DataOptions& options);
/// Adds a sector with no flows, once the countries are known.
int add_sector(const std::string& code, const std::string& name, Reading& reading);
/// A negative value of an input-output table counts as zero, and its place is noted in Reading::negative_cells.
double not_negative(double value, Reading& reading, const std::function<std::string()>& place);
double cell_of_table(const CsvTable& table, int row, int column, Reading& reading);
void warn_of_negative_cells(Reading& reading);
/// With sectors, makes home sales of output less exports. They may be negative until countries are merged.
void read_gross_output(DataFile file, Reading& reading);
void raise_output_to_exports(Reading& reading);
void read_sectors(DataFile file, Reading& reading);
void read_uses(DataFile file, Reading& reading);
/// Raises the uses too, by each country's average tariff on the good.
void read_tariffs_in_force(DataFile file, Reading& reading);
void read_deficits(DataFile file, Reading& reading);
/// The index of a sector, which is added if sectors are not listed; -1 after a fault.
int sector_of(const std::string& code, const std::string& place, Reading& reading);
int sector_in(const CsvTable& table, int row, int column, Reading& reading);
/// The index of the country in a cell; -1 for one that is left out, and after a fault.
int country_in(const CsvTable& table, int row, int column, Reading& reading);
/// The code under which the user's list or economy.drop has a file's country; otherwise `code` itself.
std::string code_in_economy(const std::string& code, Reading& reading);
bool is_kept(const std::string& code, const DataOptions& options);

/// Fills the diagonal of the flows. A re-export hub's may be negative until it is merged.
void derive_home_sales(Reading& reading);
void check_home_sales(Reading& reading);
/// By exporter, without home sales.
std::vector<double> exports_of(const Table& flows);

void check_options_were_used(Reading& reading);
/// By country, the position in Reading::regions of its region, or -1.
std::vector<int> region_memberships(Reading& reading);
/// A region takes the place of its first member. Returns each former country's new index.
std::vector<int> merge_regions(Reading& reading, const std::vector<int>& membership);
/// Names for `sector_codes`, which are in upper case, are left to the caller.
void rename_countries(Reading& reading, const std::vector<std::string>& sector_codes = {});
std::string unknown_country(const std::string& code, const Reading& reading);
/// "file: first step; second step".
std::string account_of(const std::string& file, const std::vector<std::string>& steps);
std::vector<std::string> notes_of(const Reading& reading);

/// A code as it is compared and reported.
std::string country_code(std::string_view text);
bool is_world_total(std::string_view code_or_name);
/// The world, or a well-known part of it such as the European Union.
bool is_group_of_countries(std::string_view code);
CsvColumn year_column();
/// All rows, or those of the chosen year. Where none is chosen among several, that is a fault and the first is used.
std::vector<int> rows_of_year(const CsvTable& table, Reading& reading);
void for_each_row_of_year(CsvFile& file, Reading& reading, const std::function<void(int row)>& visit);
/// The cell if it is above zero (or is zero, where that is allowed) and of a size that sums and ratios can bear.
/// Otherwise a fault, and NaN.
double checked_number(const CsvTable& table, int row, int column, bool zero_allowed, Faults& faults);

}  // namespace dyntrade::data_files
