#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "data/data_folder.hpp"
#include "files/csv_file.hpp"

namespace dyntrade::data_files {

/// A negative value of an input-output table counts as zero, and one warning tells of them all.
class NegativeCells {
 public:
  /// `place` is called only for the first few negative values.
  double not_negative(double value, const std::function<std::string()>& place);
  void report(std::vector<std::string>& warnings) const;

 private:
  std::vector<std::string> places_;
  long count_ = 0;
  double total_ = 0;
};

/// What every step of reading is given: the user's settings, and a place for what the user is to be told. No data pass
/// through it. Each step takes the results of earlier ones as arguments, in this order:
///
///     lists/    countries.csv                -> ListedCountries
///     flows/    the file of flows, opened    -> TradeFile
///     lists/    the pool of the rest         -> Countries
///     lists/    sectors.csv                  -> SectorTables
///     flows/    the rows of flows            -> ObservedFlows
///     economy/  gross output and home sales  -> Sales, to which uses, tariffs and deficits are added
///     economy/  merging, and the last checks -> MergedData
struct Context {
  const DataOptions& options;
  /// False for data that are calibrated to shares, which need no numbers in countries.csv.
  const bool with_prices = true;

  Faults faults;
  std::vector<std::string> warnings;
  /// As DataSet::notes.
  std::vector<std::string> notes;
  /// By file that has a year column, the year read.
  std::map<std::string, std::string> years;
  NegativeCells negatives;

  /// For a first look at a file, whose faults are reported when it is read.
  Context silent() const { return {options, with_prices}; }
};

/// Faults and warnings, those of unread columns among them, go to the context.
CsvTable parse_table(DataFile file, const std::vector<CsvColumn>& columns, const CsvOptions& options, Context& context);
/// The same for a file that may be too large to hold.
CsvFile open_large_table(const DataFile& file, const std::vector<CsvColumn>& columns, const CsvOptions& options,
                         Context& context);

/// A cell of an input-output table, which may be negative; NaN after a fault.
double signed_number(const CsvTable& table, int row, int column, Faults& faults);

/// A note: "file: first step; second step".
std::string account_of(const std::string& file, const std::vector<std::string>& steps);

}  // namespace dyntrade::data_files
