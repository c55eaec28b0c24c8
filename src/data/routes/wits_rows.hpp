#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "data/routes/route_rows.hpp"

/// The rows of a download of tariffs from the World Bank's WITS.
namespace dyntrade::wits {

struct Row {
  /// In upper case, and numbers without their leading zeros.
  std::string reporter, partner, year, duty;
  int product = 0, line = 0;
  /// The rate is a share. The imports are 0 where the file has none.
  double rate = 0, imports = 0;
  /// Whether the rate is a mean weighted by those imports.
  bool is_weighted = false;
  /// Whether its cell of imports is empty.
  bool lacks_imports = false;
  /// As in ProductRates::Rate. `imports` are then those that are left.
  double share_left = 1;
};

struct Rows {
  /// One kind of duty and one year for each reporter.
  std::vector<Row> rows;
  published::ProductList products;
  /// The clauses of the line that tells the user what was done.
  std::vector<std::string> steps;
};

bool is_wits_file(const TableFile& file, const CsvOptions& csv);

/// Nothing for a file in another layout. `country_of` gives the name under which messages show a reporter, and nothing
/// for one that the economy lacks, whose rows need not be in order.
std::optional<Rows> read_rows(const RouteSource& source, const RouteContext& context,
                              const std::function<std::optional<std::string>(const std::string&)>& country_of);

}  // namespace dyntrade::wits
