#pragma once

#include <vector>

#include "data/world_data.hpp"
#include "files/csv_reader.hpp"

/// The columns that several kinds of files have, with the other headers that they go by.
namespace dyntrade::data_files {

CsvColumn exporter_column();
CsvColumn importer_column();
CsvColumn value_column();
/// These two are optional.
CsvColumn sector_column();
CsvColumn year_column();

/// A numeric column of countries.csv that WorldData keeps.
struct CountryColumn {
  CsvColumn column;
  std::vector<double> WorldData::*values;
};
const std::vector<CountryColumn>& country_columns();

/// The cell if it is above zero (or is zero, where that is allowed) and of a size that sums and ratios can bear.
/// Otherwise a fault, and NaN.
double checked_number(const CsvTable& table, int row, int column, bool zero_allowed, Faults& faults);
/// For a row that is left out, and so need not be complete: zero for a cell that is no such number.
double number_or_zero(const CsvTable& table, int row, int column);

}  // namespace dyntrade::data_files
