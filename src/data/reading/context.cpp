#include "data/reading/context.hpp"

#include <algorithm>
#include <cmath>

#include "base/format.hpp"
#include "data/reading/usual_columns.hpp"

namespace dyntrade::data_files {

double NegativeCells::not_negative(double value, const std::function<std::string()>& place) {
  if (!(value < 0)) return value;
  constexpr long most_named = 3;
  if (++count_ <= most_named) places_.push_back(place());
  total_ += value;
  return 0;
}

void NegativeCells::report(std::vector<std::string>& warnings) const {
  if (count_ == 0) return;
  const long unnamed = count_ - std::ssize(places_);
  warnings.push_back(fmt::format("{} negative values, which add up to {:.6g}, are taken as zero: {}{}", count_, total_,
                                 listed(places_), unnamed > 0 ? fmt::format(" and {} more", unnamed) : ""));
}

CsvTable parse_table(DataFile file, const std::vector<CsvColumn>& columns, const CsvOptions& options,
                     Context& context) {
  CsvTable table = CsvTable::read(std::move(file), columns, options, &context.faults);
  std::ranges::copy(table.warnings(), std::back_inserter(context.warnings));
  return table;
}

CsvFile open_large_table(const DataFile& file, const std::vector<CsvColumn>& columns, const CsvOptions& options,
                         Context& context) {
  CsvFile opened(file, columns, options, context.faults);
  std::ranges::copy(opened.table().warnings(), std::back_inserter(context.warnings));
  return opened;
}

double signed_number(const CsvTable& table, int row, int column, Faults& faults) {
  const double value = table.number(row, column, faults);
  return std::abs(value) >= 1e100 ? checked_number(table, row, column, true, faults) : value;
}

std::string account_of(const std::string& file, const std::vector<std::string>& steps) {
  std::string line = file + ':';
  for (const std::string& step : steps) line += (&step == steps.data() ? " " : "; ") + step;
  return line;
}

}  // namespace dyntrade::data_files
