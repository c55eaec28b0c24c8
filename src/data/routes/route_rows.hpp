#pragma once

#include <functional>
#include <limits>
#include <string>
#include <vector>

#include "data/countries/country_names.hpp"
#include "data/parts/product_mix.hpp"
#include "data/routes/calendar.hpp"
#include "data/routes/route_shock.hpp"
#include "data/routes/route_source.hpp"
#include "settings/keys.hpp"

namespace dyntrade {

/// One row of a file of routes: a size on importers × exporters, over a span of the model's years.
struct RouteRow {
  static constexpr int for_ever = std::numeric_limits<int>::max() - 1;

  std::vector<int> importers, exporters;
  /// {RouteShock::every_sector} in a file with no column of sectors.
  std::vector<int> sectors{RouteShock::every_sector};
  double size = 0;
  int start = 1;
  int end = for_ever;
  int line = 0;
  /// Where the file lists products, their rates, of which `size` is the mean.
  std::shared_ptr<const ProductRates> products;
};

struct RouteFile {
  std::string name;
  std::vector<RouteRow> rows;
  bool has_dates = false;
  /// Whether the header or the cells say that the values are in per cent. `size` is a share all the same.
  bool in_per_cent = false;
  /// For a download of tariffs by product, and whether it says of which year they are.
  bool is_by_product = false, has_years = false;
  /// Whether it lists products beside their total, whose rate then stands for them.
  bool has_uncounted_parts = false;
};

/// What the reading of a row consults and reports to.
struct RouteContext {
  /// Both are of the data before any merging. They differ only as SharedCodes::whole and ::member do.
  CountryNames& names;
  CountryNames& names_of_members;
  Calendar& calendar;
  Faults& faults;
  std::vector<std::string>& warnings;
  /// As DataSet::notes.
  std::vector<std::string>& notes;

  RouteContext in_codes_of_members() const {
    return {names_of_members, names_of_members, calendar, faults, warnings, notes};
  }
};

/// Is offered the rows of a file as they are read, and returns true for those that it keeps in a form of its own.
using RowTaker = std::function<bool(const RouteRow&)>;

/// `size_key`, such as "tariff", is the key that names the file, and sizes must lie in `range`. The rows mean nothing
/// if faults were recorded. They lack those that `take` has taken; the rows made of a file from WITS are not offered.
RouteFile read_route_file(const RouteSource& source, const std::string& size_key, const Range& range,
                          const RouteContext& context, const RowTaker& take = {});

}  // namespace dyntrade
