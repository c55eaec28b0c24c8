#pragma once

#include <set>
#include <span>
#include <unordered_map>

#include "data/published/summed_flows.hpp"
#include "files/csv_records.hpp"

namespace dyntrade::published {

using Headers = std::vector<std::string>;

/// A file with a row for each flow of each product. For each thing that a row can say, these are the headers that
/// its column may have, the best first.
struct ListLayout {
  /// Completes "read as ...".
  std::string title;
  /// The exporter and the importer; where there is a `direction`, the reporter and the partner.
  Headers first, second;
  /// Says whether the reporter's imports or exports are meant.
  Headers direction;
  Headers value, year, frequency, product, sector, tariff;
  /// The publisher's other columns, which change nothing: quantities, flags and the like.
  Headers harmless;
  ProductCodes product_codes = ProductCodes::unknown;
  bool lists_groups = false;
  /// The IMF may give each year, or each direction, a column of its own.
  bool is_imf = false;
  bool has_home_sales_by_product = false;
  /// Whether it is recognised even where the user's headers take the place of `first` and `second`.
  bool ends_may_be_renamed = false;
};

/// The layout whose header this is, with the user's own names of columns in place.
std::optional<ListLayout> list_layout(const std::vector<std::string>& header, const Request& request);
SummedFlows read_list(const Request& request, const CsvLayout& position, const ListLayout& layout);

/// The heading of one column of a world input-output matrix.
struct MatrixColumn {
  /// Empty for a column of labels or totals.
  std::string country;
  /// The same for the same industry or final use in every country.
  std::string user;
  /// What the file calls that use, where `user` is only its number.
  std::string code;
};
struct MatrixLayout {
  enum class Kind { icio, wiod_stata, wiod_workbook };
  Kind kind = Kind::icio;
  /// By field of the header.
  std::vector<MatrixColumn> columns;
  /// The column of total output, where only an upper row of headers names it.
  std::optional<int> total;
};

/// The layout whose header is the last of these records.
std::optional<MatrixLayout> matrix_layout(std::span<const CsvRecord> records);
/// Whether it is the header of Eurostat's matrices, which are not read.
bool is_figaro(const std::vector<std::string>& header);
/// The country and the industry in a label such as CHN_C26; empty for any other text.
MatrixColumn icio_label(std::string_view label);
/// What ICIO or WIOD calls a final use: Use::consumption or Use::investment.
std::optional<int> final_use(std::string_view code);
SummedFlows read_matrix(const Request& request, CsvLayout position, const MatrixLayout& layout);

/// Numbers a file's countries as they are met.
class CountryNumbers {
 public:
  explicit CountryNumbers(SummedFlows& result) : result_(result) {}
  int number(std::string_view text, const CsvTable& table, int line);

 private:
  SummedFlows& result_;
  std::unordered_map<std::string, int> by_text_, by_code_;
};

/// Takes the rows of economy.year, or those of the only year.
class YearChoice {
 public:
  explicit YearChoice(std::optional<int> year) : is_stated_(year), chosen_(year ? std::to_string(*year) : "") {}

  bool takes(std::string_view year);
  /// Throws InputError once it has met several years with no way to choose, or at the end if it has not met its own.
  void check(const std::string& file, bool at_end) const;
  /// Empty before the first row.
  std::string year() const { return met_.empty() ? "" : chosen_; }

 private:
  bool is_stated_;
  std::string chosen_, last_;
  std::set<std::string> met_;
};

}  // namespace dyntrade::published
