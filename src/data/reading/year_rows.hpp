#pragma once

#include <functional>
#include <vector>

#include "data/reading/context.hpp"

namespace dyntrade::data_files {

/// All rows, or those of the chosen year. Where none is chosen among several, that is a fault and the first is used.
std::vector<int> rows_of_year(const CsvTable& table, Context& context);
/// Returns how many rows are of other years.
long for_each_row_of_year(CsvFile& file, Context& context, const std::function<void(int row)>& visit);

/// Once the files are read: economy.year must have chosen something, and the files should be of one year.
/// `tariffs_have_years` says that the file of economy.tariffs had years to choose among.
void check_years(const std::string& trade_file, bool tariffs_have_years, Context& context);

}  // namespace dyntrade::data_files
