#pragma once

#include "data/published/layouts.hpp"
#include "files/unread_columns.hpp"

namespace dyntrade::published {

/// Whose trade a value is, and from where it is seen.
enum class Direction {
  exports,
  imports,
  /// With re-exports or re-imports. WITS has these beside the two above, which are then without.
  gross_exports,
  gross_imports,
  /// The IMF has these beside the usual imports, which include freight, for a few countries.
  imports_without_freight,
  /// Re-imports or re-exports.
  re_exports,
  /// A balance, and whatever else is a part or a sum of the above.
  other,
  unknown
};
inline bool is_export(Direction direction) {
  return direction == Direction::exports || direction == Direction::gross_exports;
}
inline bool is_gross(Direction direction) {
  return direction == Direction::gross_exports || direction == Direction::gross_imports;
}

/// Comtrade's and WITS's codes and words for a flow, and the IMF's for an indicator.
Direction direction_named(std::string_view text);

/// Whether a period is a year, rather than a month or a quarter.
bool is_year(std::string_view period);

/// Where one file has what its ListLayout describes.
struct ListColumns {
  /// Throws InputError where the header leaves the values or their year open.
  ListColumns(const CsvTable& table, const ListLayout& layout, const Request& request, YearChoice& years);

  /// The codes of the exporter and importer, or of the reporter and partner.
  std::pair<std::string_view, std::string_view> ends(const CsvTable& table, int row) const;
  /// A bit for each way in which the row is only a part of a flow, such as one mode of transport.
  int breakdown(const CsvTable& table, int row) const;
  /// The codes of those parts, as one text.
  std::string part_codes(const CsvTable& table, int row) const;
  /// The columns that the file has beyond these and the layout's harmless ones.
  UnreadColumns unread(const CsvTable& table, const ListLayout& layout, CsvOptions options) const;

  struct Values {
    int column = 0;
    /// Where the header says it; otherwise the row does.
    std::optional<Direction> direction;
  };
  std::vector<Values> values;
  std::optional<int> direction, year, frequency, product, product_digits, sector, sector_name, tariff;
  /// The IMF's: whether a row holds values or only their status, and their unit.
  std::optional<int> attribute, scale;
  ProductCodes product_codes;

 private:
  void find_imf_values(const CsvTable& table, YearChoice& years);

  /// The first that is filled counts, since Comtrade leaves the letters of some areas empty.
  std::vector<int> first_, second_;
  /// The IMF's key, as in USA.XG_FOB_USD.CAN.A, for files that otherwise have only the names of countries.
  std::optional<int> series_;
  std::vector<int> breakdowns_;
};

}  // namespace dyntrade::published
