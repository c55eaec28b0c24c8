#include "data/published/list_columns.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace dyntrade::published {
namespace {

std::vector<int> find_all(const CsvTable& table, const Headers& headers) {
  std::vector<int> columns;
  for (const std::string& header : headers) {
    if (const std::optional<int> column = table.find_any({header})) columns.push_back(*column);
  }
  return columns;
}

const Headers level_headers{"aggrLevel", "Aggregate Level"};
const Headers classification_headers{"classificationCode", "Classification", "Nomenclature", "pfCode"};
const Headers attribute_headers{"Attribute", "OBS_MEASURE"};
/// The ways in which Comtrade divides a flow.
const std::vector<Headers> breakdown_headers{{"partner2Code", "2nd Partner Code", "partner2ISO"},
                                             {"customsCode", "Customs Proc. Code"},
                                             {"motCode", "Mode of Transport Code"},
                                             {"mosCode"}};

/// Such as 2011, 2011Q1 or 2011-M01.
bool is_period(std::string_view header) { return is_year(header.substr(0, 4)); }

}  // namespace

Direction direction_named(std::string_view text) {
  const std::string plain = plain_header(plain_number(text));
  const auto is = [&](std::initializer_list<std::string_view> words) { return std::ranges::count(words, plain) > 0; };
  const auto has = [&](std::initializer_list<std::string_view> parts) {
    return std::ranges::any_of(parts, [&](std::string_view part) { return plain.find(part) != std::string::npos; });
  };
  if (is({"x", "export", "exports", "6"})) return Direction::exports;
  if (is({"m", "import", "imports", "5"})) return Direction::imports;
  if (is({"grossexports", "grossexp", "2"})) return Direction::gross_exports;
  if (is({"grossimports", "grossimp", "1"})) return Direction::gross_imports;
  if (is({"rm", "rx", "3", "4"}) || has({"reimp", "reexp"})) return Direction::re_exports;
  if (is({"dx", "fm", "mip", "xip", "mop", "xop", "mif", "xif"}) ||
      has({"domestic", "foreign", "processing", "intrafirm", "balance", "tbgusd"}))
    return Direction::other;
  if (has({"xgfob", "exportsofgoods", "valueofexports"})) return Direction::exports;
  if (!has({"mgcif", "mgfob", "importsofgoods", "valueofimports"})) return Direction::unknown;
  return has({"fob"}) ? Direction::imports_without_freight : Direction::imports;
}

bool is_year(std::string_view period) { return period.size() == 4 && is_digits(period); }

ListColumns::ListColumns(const CsvTable& table, const ListLayout& layout, const Request& request, YearChoice& years)
    : direction(table.find_any(layout.direction)),
      year(table.find_any(layout.year)),
      frequency(table.find_any(layout.frequency)),
      product(table.find_any(layout.product)),
      product_digits(table.find_any(level_headers)),
      sector(request.products == nullptr ? table.find_any(layout.sector) : std::nullopt),
      tariff(table.find_any(layout.tariff)),
      product_codes(layout.product_codes),
      first_(find_all(table, layout.first)),
      second_(find_all(table, layout.second)) {
  for (const auto& [name, header] : request.csv.headers) {
    // The others, and a year, may be meant for countries.csv.
    if ((name != "product" && name != "sector" && name != "tariff") || table.find_any({header})) continue;
    throw InputError(fmt::format("{}: no column {} among {}; correct economy.columns.{}", table.header_place(),
                                 in_quotes(header), listed(table.header(), 40), name));
  }
  if (const std::optional<int> value = table.find_any(layout.value)) values.push_back({*value});
  if (sector && sector == table.find_any({"industry_id"})) sector_name = table.find_any({"industry_descr"});
  const std::optional<int> classification = table.find_any(classification_headers);
  if (classification && table.rows() > 0 && codes_named(table.text(0, *classification)) != ProductCodes::unknown) {
    product_codes = codes_named(table.text(0, *classification));
  } else if (product && product_codes == ProductCodes::unknown) {
    product_codes =
        product == table.find_any({"industry_id"}) ? ProductCodes::whole : codes_named(table.header()[*product]);
  }
  if (layout.is_imf) {
    attribute = table.find_any(attribute_headers);
    scale = table.find_any({"SCALE"});
    if (!table.find_any({"COUNTRY.ID"})) series_ = table.find_any({"SERIES_CODE"});
    find_imf_values(table, years);
  } else if (direction) {
    for (const Headers& headers : breakdown_headers) {
      if (const std::optional<int> column = table.find_any(headers)) breakdowns_.push_back(*column);
    }
  }
}

void ListColumns::find_imf_values(const CsvTable& table, YearChoice& years) {
  for (int column = 0; column < table.columns() && !(direction && year); ++column) {
    const std::string& header = table.header()[column];
    const Direction named = header.size() > 8 ? direction_named(header) : Direction::unknown;
    if (direction && is_year(header) && years.takes(header)) values = {{column}};
    if (!direction && named < Direction::re_exports) values.push_back({column, named});
  }
  if (!year) years.check(table.name(), true);
  if (!values.empty() && (direction || values[0].direction)) return;
  throw InputError(table.header_place() +
                   ": this looks like the IMF's direction of trade, but no column holds annual exports or imports; "
                   "download those");
}

UnreadColumns ListColumns::unread(const CsvTable& table, const ListLayout& layout, CsvOptions options) const {
  // A publisher gives a country, a direction or a period in several columns, of which one is enough.
  std::vector<Headers> known{layout.harmless};
  if (direction || layout.is_imf) {
    known = breakdown_headers;
    known.insert(known.end(), {layout.harmless, layout.first, layout.second, layout.direction, layout.year,
                               layout.frequency, attribute_headers});
  }
  known.insert(known.end(), {layout.product, level_headers, classification_headers});
  for (const Headers& headers : known) std::ranges::copy(headers, std::back_inserter(options.harmless_headers));
  std::set<int> read;
  for (const std::vector<int>* columns : {&first_, &second_}) {
    if (!columns->empty()) read.insert(columns->front());
  }
  for (const Values& one : values) read.insert(one.column);
  for (const std::optional<int>& column : {year, product, sector, sector_name, tariff, scale}) {
    if (column) read.insert(*column);
  }
  for (int column = 0; column < table.columns() && layout.is_imf; ++column) {
    const std::string& header = table.header()[column];
    if (is_period(header) || direction_named(header) == Direction::other) read.insert(column);
  }
  return {table, read, options};
}

std::pair<std::string_view, std::string_view> ListColumns::ends(const CsvTable& table, int row) const {
  if (series_ && std::ranges::count(table.text(row, *series_), '.') == 3) {
    const std::string_view key = table.text(row, *series_), start = key.substr(0, key.rfind('.'));
    return {key.substr(0, key.find('.')), start.substr(start.rfind('.') + 1)};
  }
  const auto first_filled = [&](const std::vector<int>& columns) {
    for (const int column : columns) {
      if (const std::string_view cell = table.text(row, column); !cell.empty() && cell != "N/A") return cell;
    }
    return std::string_view();
  };
  return {first_filled(first_), first_filled(second_)};
}

int ListColumns::breakdown(const CsvTable& table, int row) const {
  int bits = 0;
  for (const int column : breakdowns_) {
    const std::string_view cell = table.text(row, column);
    const bool is_total = plain_number(cell) == "0" || cell == "C00" || cell == "W00" || is_missing_value(cell);
    bits = 2 * bits + (is_total ? 0 : 1);
  }
  return bits;
}

std::string ListColumns::part_codes(const CsvTable& table, int row) const {
  std::string codes;
  for (const int column : breakdowns_) (codes += table.text(row, column)) += '\n';
  return codes;
}

}  // namespace dyntrade::published
