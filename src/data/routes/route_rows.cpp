#include "data/routes/route_rows.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "data/reading/usual_columns.hpp"
#include "data/routes/wits_tariffs.hpp"
#include "files/csv_file.hpp"
#include "files/share_column.hpp"

namespace dyntrade {
namespace {

std::vector<CsvColumn> route_file_columns(const std::string& size_key) {
  const std::string own = size_key.starts_with("tariff") ? "tariff" : size_key == "export_tax" ? "tax" : size_key;
  std::vector<std::string> values{"percent", "pct", size_key, own, "rate"};
  for (const std::string& name : {own == "tax" ? size_key : own, own, std::string("rate"), std::string("value")}) {
    std::ranges::move(share_headers(name), std::back_inserter(values));
  }
  return {data_files::importer_column(),
          data_files::exporter_column(),
          data_files::sector_column(),
          {"value", values},
          {"start", {"start_year", "first_year", "from_year", "begin"}, false},
          {"end", {"end_year", "last_year", "to_year", "until"}, false},
          data_files::year_column()};
}

class RowReader {
 public:
  RowReader(CsvFile& file, const RowConditions& where, const std::string& size_key, const RouteContext& context)
      : file_(file),
        table_(file.table()),
        where_(where),
        size_key_(size_key),
        context_(context),
        values_(table_.column("value")),
        sizes_(table_, values_),
        sector_(context.names.has_sectors() ? table_.find("sector") : std::nullopt),
        start_(table_.find("start")),
        end_(table_.find("end")),
        year_(table_.find("year")) {}

  RouteFile read(const Range& range, const RowTaker& take) {
    RouteFile file{.name = table_.name(), .has_dates = start_ || end_ || year_, .in_per_cent = sizes_.in_per_cent()};
    account_for_other_columns();
    if (year_ && (start_ || end_)) {
      fault(table_.header_place(), "it has a column year beside start or end; give the dates in one of the two ways");
    }
    if (file.in_per_cent && size_key_ == "gravity_effect") {
      fault(table_.header_place(),
            "a gravity coefficient is not in per cent; for 50% more trade, write ln 1.5 = 0.405");
    }
    const int importers = table_.column("importer");
    const int exporters = table_.column("exporter");
    constexpr long most_faults = 1000;
    file_.any_row([&](int row) {
      if (context_.faults.count() >= most_faults) return true;
      const std::string place = table_.place(row);
      RouteRow route{.importers = countries_in(row, importers, place),
                     .exporters = countries_in(row, exporters, place),
                     .size = size_in(row, range),
                     .line = table_.line(row)};
      if (route.importers.size() == 1 && route.importers == route.exporters && route.size != 0) {
        fault(place, "home sales are never shocked; delete the row");
      }
      if (sector_) {
        const std::string sector(table_.text(row, *sector_));
        route.sectors = context_.names.sectors_of_name(sector.empty() ? "all" : sector, place);
      }
      read_dates(row, route);
      if (!take || !take(route)) file.rows.push_back(std::move(route));
      return false;
    });
    if (!matched_.empty())
      context_.notes.push_back(file.name + ": read " + listed(std::vector(matched_.begin(), matched_.end()), 6));
    if (year_) end_each_row_at_the_next(file.rows);
    return file;
  }

 private:
  void fault(const std::string& place, const std::string& text) const { context_.faults.add(place, text); }

  std::vector<int> countries_in(int row, int column, const std::string& place) {
    const std::string name(table_.text(row, column));
    const std::optional<std::string> code = context_.names.standard_match(name);
    if (code) matched_.insert(name + " as " + *code);
    return context_.names.of_name(code.value_or(name), place);
  }

  double size_in(int row, const Range& range) const {
    const double size = sizes_.share(row, context_.faults);
    if (std::isnan(size)) return size;
    if (!range.contains(size)) {
      fault(table_.place(row), fmt::format("the {} is {}; it must be a share {}, such as 0.25 for 25%", size_key_, size,
                                           range.describe()));
    }
    return size;
  }

  int year_in(int row, int column) const {
    const double year = table_.number(row, column, context_.faults);
    if (std::isnan(year)) return 1;
    if (year == std::floor(year) && year >= 1 && year <= limits::years) {
      return context_.calendar.model_year(static_cast<int>(year), table_.place(row));
    }
    fault(table_.place(row),
          fmt::format("{} is {}; give a whole year from 1 to {}", table_.header()[column], year, limits::years));
    return 1;
  }

  void read_dates(int row, RouteRow& route) const {
    const auto is_filled = [&](const std::optional<int>& column) {
      // A spreadsheet's error, such as #N/A, is no empty cell, which would make the row last for ever.
      return column && (table_.text(row, *column).starts_with('#') || !is_missing_value(table_.text(row, *column)));
    };
    const long faults_before = context_.faults.count();
    if (year_) route.start = year_in(row, *year_);
    if (is_filled(start_)) route.start = year_in(row, *start_);
    if (is_filled(end_)) route.end = year_in(row, *end_);
    if (route.end < route.start && context_.faults.count() == faults_before) {
      fault(table_.place(row), "the end comes before the start; end is the last year in force");
    }
  }

  static void end_each_row_at_the_next(std::vector<RouteRow>& rows) {
    std::map<std::array<std::vector<int>, 3>, std::set<int>> starts;
    for (const RouteRow& row : rows) starts[{row.importers, row.exporters, row.sectors}].insert(row.start);
    for (RouteRow& row : rows) {
      const std::set<int>& own = starts[{row.importers, row.exporters, row.sectors}];
      if (const auto next = own.upper_bound(row.start); next != own.end()) row.end = *next - 1;
    }
  }

  /// A column that we do not read may narrow or change what its rows mean.
  void account_for_other_columns() const {
    std::vector<int> unread = table_.unread_columns();
    const std::optional<int> sector = table_.find("sector");
    const auto is_tested = [&](const auto& condition) { return table_.find_any({condition.first}) == sector; };
    const auto names_a_sector = [&](int row) {
      const std::string cell = plain_header(table_.text(row, *sector));
      return !cell.empty() && cell != "all" && cell != "total";
    };
    if (sector && !sector_ && std::ranges::none_of(where_, is_tested) && file_.any_row(names_a_sector))
      unread.push_back(*sector);
    for (const int column : unread) {
      const std::string plain = plain_header(table_.header()[column]);
      const std::string header = in_quotes(table_.header()[column]);
      const auto is_one_of = [&](std::initializer_list<std::string_view> names) {
        return std::ranges::count(names, plain) > 0;
      };
      if (is_one_of({"phasein", "announced"})) {
        fault(table_.header_place(),
              fmt::format("the column {} cannot differ by row; set that key in the shock's table, "
                          "and split the file into several shocks",
                          header));
      } else if (is_one_of({"sector", "sectorcode", "industrycode", "product", "productcode", "industry", "commodity",
                            "hs", "hs2", "hs4", "hs6", "cmdcode"})) {
        fault(table_.header_place(),
              fmt::format("the column {} limits rows to some goods{}", header,
                          context_.names.has_sectors()
                              ? "; give each row a column 'sector' with a sector of the data, and its average over "
                                "that sector's goods"
                              : ", but this economy has one traded good; give each route its average over all goods"));
      } else if (is_one_of(
                     {"tariff", "cut", "cost", "gravityeffect", "exporttax", "embargo", "rate", "unit", "units"})) {
        fault(
            table_.header_place(),
            fmt::format(
                "the {} is read from the column {}, so the column {} would be ignored; keep only the one that holds it",
                size_key_, in_quotes(table_.header()[values_]), header));
      } else {
        context_.warnings.push_back(
            fmt::format("{}: the column {} is not read; if it changes what a row means, edit the "
                        "rows, and otherwise call it 'note'",
                        table_.header_place(), header));
      }
    }
  }

  CsvFile& file_;
  const CsvTable& table_;
  const RowConditions& where_;
  const std::string& size_key_;
  RouteContext context_;
  int values_;
  ShareColumn sizes_;
  std::optional<int> sector_, start_, end_, year_;
  std::set<std::string> matched_;
};

/// A region may have the code of one of its members. A file that names other members too is in the codes of the data
/// before merging, and any other file in those of the economy.
bool shared_codes_mean_members(CsvFile& file, const RouteContext& context) {
  CountryNames& names = context.names;
  const auto is_shared = [&](const std::string& code) { return names.is_shared(code); };
  if (std::ranges::none_of(names.iso(), is_shared) && std::ranges::none_of(names.countries().sectors, is_shared))
    return false;
  const CsvTable& table = file.table();
  std::set<std::string> shared;
  bool names_a_member = false;
  file.any_row([&](int row) {
    for (const char* header : {"importer", "exporter", "sector"}) {
      if (!table.find(header)) continue;
      const std::string cell(table.text(row, table.column(header))), code = names.standard_match(cell).value_or(cell);
      if (is_shared(code)) shared.insert(upper_case(code));
      names_a_member = names_a_member || names.is_merged_away(code);
    }
    return false;
  });
  if (shared.empty()) return names_a_member;
  const std::string took =
      fmt::format("{}: took {} for ", table.name(), listed(std::vector(shared.begin(), shared.end())));
  if (names_a_member) {
    context.warnings.push_back(took +
                               "the member with that code, and not for all that is merged under it, because the file "
                               "names other members too. Members with no row are not shocked");
  } else {
    context.notes.push_back(took + "all that is merged under that code");
  }
  return names_a_member;
}

}  // namespace

RouteFile read_route_file(const RouteSource& source, const std::string& size_key, const Range& range,
                          const RouteContext& context, const RowTaker& take) {
  if (size_key.starts_with("tariff")) {
    if (std::optional<RouteFile> wits = read_wits_tariffs(source, context.in_codes_of_members()))
      return std::move(*wits);
  }
  const TableFile text = for_rereading(source.file);
  CsvOptions csv = source.csv;
  csv.warns_of_unread_columns = false;
  CsvFile file(text, route_file_columns(size_key), csv, context.faults);
  const CsvTable& table = file.table();
  context.warnings.insert(context.warnings.end(), table.warnings().begin(), table.warnings().end());
  if (!table.find("importer") || !table.find("exporter") || !table.find("value")) return {};
  const bool of_members = source.is_in_force || shared_codes_mean_members(file, context);
  return RowReader(file, source.csv.where, size_key, of_members ? context.in_codes_of_members() : context)
      .read(range, take);
}

}  // namespace dyntrade
