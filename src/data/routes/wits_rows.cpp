#include "data/routes/wits_rows.hpp"

#include <algorithm>
#include <cmath>

#include "base/format.hpp"
#include "base/text.hpp"
#include "data/published/layouts.hpp"
#include "data/reading/usual_columns.hpp"
#include "files/unread_columns.hpp"

namespace dyntrade::wits {
namespace {

using published::Headers;

/// The headers of a query's results, and of the bulk download, which has no partners for its MFN rates.
struct Layout {
  Headers reporter{"ReporterISO3", "Reporter", "Reporter_ISO_N", "Reporter Name"};
  Headers partner{"PartnerISO3", "Partner", "Partner Name"};
  Headers rate{"Weighted Average", "Simple Average"};
  Headers product{"Product", "ProductCode"};
  Headers year{"Tariff Year", "Year"};
  /// Those that no other kind of file has.
  Headers own{"DutyType", "Tariff Year", "Imports Value in 1000 USD", "Reporter_ISO_N", "Selected Nomen"};
  /// WITS's other columns, none of which changes what a row means.
  Headers remarks{"Native Nomen",
                  "NomenCode",
                  "Product Name",
                  "Trade Year",
                  "Trade Source",
                  "Standard Deviation",
                  "Minimum Rate",
                  "Maximum Rate",
                  "Nbr of Total Lines",
                  "Nbr of DomesticPeaks",
                  "Nbr of InternationalPeaks",
                  "Binding Coverage",
                  "Sum_Of_Rates",
                  "Min_Rate",
                  "Max_Rate",
                  "TotalNoOfLines",
                  "Nbr_Pref_Lines",
                  "Nbr_MFN_Lines",
                  "Nbr_NA_Lines",
                  "EstCode",
                  "Weighted Average",
                  "Simple Average"};

  CsvLayout position;
  bool has_own_headers = false;
};

bool is_one_of(const std::string& header, const Headers& headers) {
  return std::ranges::count(headers, plain_header(header), plain_header) > 0;
}

std::optional<Layout> layout_of(const TableFile& file, const CsvOptions& csv) {
  Layout layout;
  for (const auto& [ours, theirs] : {std::pair{"importer", &layout.reporter},
                                     {"exporter", &layout.partner},
                                     {"value", &layout.rate},
                                     {"product", &layout.product},
                                     {"year", &layout.year}}) {
    if (!csv.headers.contains(ours)) continue;
    layout.remarks.insert(layout.remarks.end(), theirs->begin(), theirs->end());
    *theirs = {csv.headers.at(ours)};
  }
  const std::string head = CsvTable::head(file, csv);
  for (const char delimiter : csv_delimiters) {
    for (const CsvRecord& record : first_records(head, delimiter)) {
      const auto has = [&](const Headers& headers) {
        return std::ranges::any_of(record.fields, [&](const std::string& field) { return is_one_of(field, headers); });
      };
      if (!has(layout.reporter) || !has(layout.rate) || (!has(layout.partner) && !has({"Reporter_ISO_N"}))) continue;
      layout.position = {delimiter, record.line};
      layout.has_own_headers = has(layout.own);
      // A user who names the column of a file with none of WITS's own marks has a plain file of routes.
      if (!layout.has_own_headers && csv.headers.contains("value")) return std::nullopt;
      return layout;
    }
  }
  return std::nullopt;
}

class WitsRowReader {
 public:
  using CountryOf = std::function<std::optional<std::string>(const std::string&)>;

  WitsRowReader(const RouteSource& source, const RouteContext& context, Layout layout, const CountryOf& country_of)
      : source_(source), context_(context), layout_(std::move(layout)), country_of_(country_of) {}

  Rows read() {
    read_all();
    if (!layout_.has_own_headers && std::ranges::none_of(rows_, [](const Row& row) { return row.rate >= 0.01; })) {
      fault(fmt::format(
          "WITS gives its rates in per cent, but these are all below 1 and may be shares; if they are, set "
          "{}.columns = {{ importer = \"{}\", exporter = \"{}\", value = \"{}\" }}, and otherwise add a column "
          "DutyType",
          source_.csv.file_table, reporter_header_, partner_header_, rate_header_));
    }
    steps_ = {fmt::format("read as tariffs from WITS, in per cent, from the column {}", in_quotes(rate_header_))};
    choose_duties();
    choose_years();
    report_rows_without_rates();
    for (const Row& row : rows_) products_->mark_as_read(row.product);
    products_->settle(context_.faults);
    return {std::move(rows_), std::move(*products_), std::move(steps_)};
  }

 private:
  void fault(const std::string& text) const { context_.faults.add(source_.file.name, text); }

  void start(const CsvTable& table, int reporter, int partner, int rate) {
    const std::optional<int> nomenclature = table.find_any({"Selected Nomen", "NomenCode"});
    products_.emplace(source_.file.name,
                      published::codes_named(nomenclature && table.rows() > 0 ? table.text(0, *nomenclature) : ""),
                      source_.products ? &*source_.products : nullptr);
    filter_ = RowFilter(source_.csv.where, table.header(), table.header_place(), context_.faults);
    reporter_header_ = table.header()[reporter];
    partner_header_ = table.header()[partner];
    rate_header_ = table.header()[rate];
    CsvOptions options = source_.csv;
    for (const Headers* headers : {&layout_.reporter, &layout_.partner, &layout_.rate, &layout_.product, &layout_.year,
                                   &layout_.own, &layout_.remarks})
      options.harmless_headers.insert(options.harmless_headers.end(), headers->begin(), headers->end());
    unread_ = UnreadColumns(table, {}, options);
  }

  void read_all() {
    CsvOptions options = source_.csv;
    options.where.clear();
    std::vector<std::string> warnings;
    CsvTable::stream(source_.file, layout_.position, options, context_.faults, [&](const CsvTable& table) {
      const std::optional<int> partner = table.find_any(layout_.partner), product = table.find_any(layout_.product),
                               year = table.find_any(layout_.year), duty = table.find_any({"DutyType"}),
                               imports = table.find_any({"Imports Value in 1000 USD"}),
                               simple_mean = table.find_any({layout_.rate.back()});
      const int reporter = *table.find_any(layout_.reporter), rate = *table.find_any(layout_.rate);
      if (!products_) start(table, reporter, partner.value_or(reporter), rate);
      const bool is_weighted = is_one_of(rate_header_, {"Weighted Average"});
      for (int row = 0; row < table.rows(); ++row) {
        const auto text = [&](std::optional<int> column, const char* otherwise) {
          return column ? upper_case(plain_number(table.text(row, *column))) : otherwise;
        };
        const auto is_filled = [&](std::optional<int> column) {
          return column && !is_missing_value(table.text(row, *column));
        };
        const int good = products_->number(product ? table.text(row, *product) : "total");
        const auto cell = [&](int column) {
          return column == product ? products_->as_filtered(good) : table.text(row, column);
        };
        if (!filter_.keeps(cell)) continue;
        Row read{text(reporter, ""), text(partner, "WLD"), text(year, ""), text(duty, ""), good, table.line(row)};
        const int column = is_filled(rate) ? rate : simple_mean.value_or(rate);
        read.rate = is_filled(column) ? table.number_before_per_cent_sign(row, column, context_.faults) / 100 : NAN;
        if (is_filled(imports)) read.imports = data_files::checked_number(table, row, *imports, true, context_.faults);
        if (imports && !is_filled(imports)) read.lacks_imports = true;
        read.is_weighted = is_weighted && column == rate;
        if (read.rate < 0 || read.rate > 1e4)
          context_.faults.add(table.place(row), "this tariff is negative or far outside any real range; correct it");
        (std::isnan(read.rate) ? without_rates_ : rows_).push_back(std::move(read));
      }
      warnings = table.warnings();
      unread_.look_at(table);
      if (!unread_.columns().empty()) warnings.push_back(unread_columns_warning(table, unread_.columns()));
    });
    filter_.report(source_.file.name, context_.faults, warnings);
    context_.warnings.insert(context_.warnings.end(), warnings.begin(), warnings.end());
  }

  /// By reporter that the economy has, the values of one field.
  std::map<std::string, std::set<std::string>> by_reporter(std::string Row::*field) const {
    std::map<std::string, std::set<std::string>> values;
    for (const Row& row : rows_) values[row.reporter].insert(row.*field);
    std::erase_if(values, [&](const auto& entry) { return !country_of_(entry.first); });
    return values;
  }

  void keep_only(const std::map<std::string, std::set<std::string>>& chosen, std::string Row::*field) {
    for (std::vector<Row>* rows : {&rows_, &without_rates_}) {
      std::erase_if(*rows, [&](const Row& row) {
        return chosen.contains(row.reporter) && !chosen.at(row.reporter).contains(row.*field);
      });
    }
  }

  /// AHS is the rate that is effectively applied. A reporter without it has its MFN rate.
  void choose_duties() {
    auto duties = by_reporter(&Row::duty);
    std::map<std::string, Headers> reporters;
    for (auto& [reporter, own] : duties) {
      for (const char* duty : {"AHS", "MFN"}) {
        if (own.contains(duty)) own = {duty};
      }
      if (own.size() > 1)
        return fault(
            fmt::format("it has several kinds of duty; choose one with {}.where.DutyType", source_.csv.file_table));
      reporters[*own.begin()].push_back(*country_of_(reporter));
    }
    keep_only(duties, &Row::duty);
    for (const auto& [duty, names] : reporters) {
      if (!duty.empty())
        steps_.push_back(
            fmt::format("took the {} rates{}", duty, reporters.size() > 1 ? " of " + listed(names, 6) : ""));
    }
  }

  /// WITS fills a reporter's missing year with a near one, so only a reporter's own years compete.
  void choose_years() {
    auto years = by_reporter(&Row::year);
    const std::string wanted = source_.year ? std::to_string(*source_.year) : "";
    std::set<std::string> used;
    Headers of_other_years;
    for (auto& [reporter, own] : years) {
      if (own.contains(wanted)) own = {wanted};
      if (own.size() > 1) return refuse_years(*country_of_(reporter), own, wanted);
      used.insert(*own.begin());
      if (!own.contains(wanted)) of_other_years.push_back(fmt::format("{} ({})", *country_of_(reporter), *own.begin()));
    }
    keep_only(years, &Row::year);
    used.erase("");
    if (used.size() > 1 && used.contains(wanted)) {
      steps_.push_back(fmt::format("the rates are of {}, but for {}", wanted, listed(of_other_years, 6)));
    } else if (!used.empty()) {
      steps_.push_back("the rates are of " + listed(Headers(used.begin(), used.end())));
    }
  }

  void refuse_years(const std::string& country, const std::set<std::string>& own, const std::string& wanted) const {
    const std::string key = fmt::format("{}.where.{}", source_.csv.file_table,
                                        rate_header_.find(' ') == std::string::npos ? "Year" : "Tariff_Year");
    const std::string years = listed(Headers(own.begin(), own.end()));
    if (wanted.empty()) {
      return fault(fmt::format("it has several years for {} ({}); choose one, as in {} = {}", country, years, key,
                               *own.rbegin()));
    }
    const auto later = own.upper_bound(wanted);
    fault(
        fmt::format("it has several years for {} ({}), but not {}; name a year to stand in where a country lacks "
                    "that one, as in {} = [{}, {}]",
                    country, years, wanted, key, wanted, later == own.begin() ? *later : *std::prev(later)));
  }

  void report_rows_without_rates() {
    const auto matters = [&](const Row& row) { return country_of_(row.reporter).has_value(); };
    const auto simple = std::ranges::count_if(rows_, [&](const Row& row) { return !row.is_weighted && matters(row); });
    if (simple > 0 && is_one_of(rate_header_, {"Weighted Average"}))
      steps_.push_back(
          fmt::format("took the simple average in {} row{} with no weighted one", simple, simple == 1 ? "" : "s"));
    Headers lines;
    for (const Row& row : without_rates_) {
      if (matters(row)) lines.push_back(std::to_string(row.line));
    }
    if (lines.empty()) return;
    context_.warnings.push_back(fmt::format(
        "{}: the rows on line{} {} have no rate, and are left out. WITS leaves a duty that is not ad valorem empty, "
        "unless the query asks for estimated equivalents",
        source_.file.name, lines.size() == 1 ? "" : "s", listed(lines, 6)));
  }

  const RouteSource& source_;
  const RouteContext& context_;
  Layout layout_;
  const CountryOf& country_of_;
  std::string reporter_header_, partner_header_, rate_header_;
  RowFilter filter_;
  UnreadColumns unread_;
  std::optional<published::ProductList> products_;
  std::vector<Row> rows_, without_rates_;
  std::vector<std::string> steps_;
};

}  // namespace

bool is_wits_file(const TableFile& file, const CsvOptions& csv) { return layout_of(file, csv).has_value(); }

std::optional<Rows> read_rows(const RouteSource& source, const RouteContext& context,
                              const std::function<std::optional<std::string>(const std::string&)>& country_of) {
  std::optional<Layout> layout = layout_of(source.file, source.csv);
  if (!layout) return std::nullopt;
  return WitsRowReader(source, context, std::move(*layout), country_of).read();
}

}  // namespace dyntrade::wits
