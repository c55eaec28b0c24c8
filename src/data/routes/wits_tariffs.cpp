#include "data/routes/wits_tariffs.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "base/format.hpp"
#include "base/text.hpp"
#include "data/published/layouts.hpp"
#include "data/reading/data_files.hpp"

namespace dyntrade {
namespace {

using published::Headers;
using published::ProductList;

/// The headers of a query's results, and of the bulk download, which has no partners for its MFN rates.
struct WitsHeaders {
  Headers reporter{"ReporterISO3", "Reporter", "Reporter_ISO_N", "Reporter Name"};
  Headers partner{"PartnerISO3", "Partner", "Partner Name"};
  Headers rate{"Weighted Average", "Simple Average"};
  Headers product{"Product", "ProductCode"};
  Headers year{"Tariff Year", "Year"};
  /// Those that no other kind of file has.
  Headers own{"DutyType", "Tariff Year", "Imports Value in 1000 USD", "Reporter_ISO_N", "Selected Nomen"};
};

bool has_one_of(const CsvRecord& record, const Headers& headers) {
  return std::ranges::any_of(headers, [&](const std::string& header) {
    return std::ranges::count(record.fields, plain_header(header), plain_header) > 0;
  });
}

class WitsReader {
 public:
  WitsReader(const RouteSource& source, const RouteContext& context, WitsHeaders headers)
      : source_(source), context_(context), headers_(std::move(headers)), name_(source.file.name) {}

  RouteFile read(const CsvLayout& position, bool is_surely_wits) {
    const long faults_before = context_.faults.count();
    read_rows(position);
    if (!is_surely_wits && std::ranges::all_of(rows_, [](const Row& row) { return row.rate < 0.01; })) {
      fault(fmt::format(
          "WITS gives its rates in per cent, but these are all below 1 and may be shares; if they are, set "
          "{}.columns = {{ importer = \"{}\", exporter = \"{}\", value = \"{}\" }}, and otherwise add a column "
          "DutyType",
          source_.csv.file_table, reporter_header_, partner_header_, rate_header_));
    }
    steps_ = {fmt::format("read as tariffs from WITS, in per cent, from the column {}", in_quotes(rate_header_))};
    choose_duty();
    choose_years();
    for (const Row& row : rows_) products_->mark_as_read(row.product);
    products_->settle(context_.faults);
    RouteFile file{.name = name_, .in_per_cent = true};
    if (context_.faults.count() > faults_before) return file;
    file.rows = routes(average());
    if (file.rows.empty() && context_.faults.count() == faults_before)
      fault("no row is of a route of this economy; check the download");
    if (!left_out_.empty())
      steps_.push_back("left out " + listed(Headers(left_out_.begin(), left_out_.end()), 6) +
                       ", which the economy lacks");
    context_.notes.push_back(data_files::account_of(name_, steps_));
    return file;
  }

 private:
  struct Row {
    std::string reporter, partner, year, duty;
    int product = 0, line = 0;
    double rate = 0, imports = 0;
  };
  struct Mean {
    double revenue = 0, imports = 0, rates = 0, count = 0;
    int line = 0;
    void add(const Row& row) {
      *this = {revenue + row.rate * row.imports, imports + row.imports, rates + row.rate, count + 1, row.line};
    }
    double rate() const { return imports > 0 ? revenue / imports : rates / count; }
  };
  /// By importers, exporters and sectors.
  using Means = std::map<std::array<std::vector<int>, 3>, Mean>;

  void fault(const std::string& text) const { context_.faults.add(name_, text); }
  bool maps_sectors() const { return source_.products && context_.names.countries().sectors.size() > 1; }

  void read_rows(const CsvLayout& position) {
    CsvOptions options = source_.csv;
    options.where.clear();
    RowFilter filter;
    std::vector<std::string> warnings;
    CsvTable::stream(source_.file, position, options, context_.faults, [&](const CsvTable& table) {
      const std::optional<int> partner = table.find_any(headers_.partner), product = table.find_any(headers_.product),
                               year = table.find_any(headers_.year), duty = table.find_any({"DutyType"}),
                               imports = table.find_any({"Imports Value in 1000 USD"});
      const int reporter = *table.find_any(headers_.reporter), rate = *table.find_any(headers_.rate);
      if (!products_) {
        const std::optional<int> nomenclature = table.find_any({"Selected Nomen", "NomenCode"});
        products_.emplace(name_,
                          published::codes_named(nomenclature && table.rows() > 0 ? table.text(0, *nomenclature) : ""),
                          source_.products ? &*source_.products : nullptr);
        filter = RowFilter(source_.csv.where, table.header(), table.header_place(), context_.faults);
        reporter_header_ = table.header()[reporter];
        partner_header_ = table.header()[partner.value_or(reporter)];
        rate_header_ = table.header()[rate];
      }
      for (int row = 0; row < table.rows(); ++row) {
        const auto text = [&](std::optional<int> column, const char* otherwise) {
          return column ? upper_case(plain_number(table.text(row, *column))) : otherwise;
        };
        const int good = products_->number(product ? table.text(row, *product) : "total");
        const auto cell = [&](int column) {
          return column == product ? products_->as_filtered(good) : table.text(row, column);
        };
        if (!filter.keeps(cell) || is_missing_value(table.text(row, rate))) continue;
        const bool has_imports = imports && !is_missing_value(table.text(row, *imports));
        rows_.push_back({text(reporter, ""), text(partner, "WLD"), text(year, ""), text(duty, ""), good,
                         table.line(row), table.number_before_per_cent_sign(row, rate, context_.faults) / 100,
                         has_imports ? data_files::checked_number(table, row, *imports, true, context_.faults) : 0});
        if (rows_.back().rate < 0 || rows_.back().rate > 1e4)
          context_.faults.add(table.place(row), "this tariff is negative or far outside any real range; correct it");
      }
      warnings = table.warnings();
    });
    filter.report(name_, context_.faults, warnings);
    context_.warnings.insert(context_.warnings.end(), warnings.begin(), warnings.end());
  }

  void choose_duty() {
    std::set<std::string> duties;
    for (const Row& row : rows_) duties.insert(row.duty);
    if (duties.empty()) return;
    // AHS is the rate that is effectively applied.
    const std::string duty = duties.contains("AHS") ? "AHS" : duties.contains("MFN") ? "MFN" : *duties.begin();
    if (duties.size() > 1 && duty != "AHS" && duty != "MFN")
      fault(fmt::format("it has several kinds of duty; choose one with {}.where.DutyType", source_.csv.file_table));
    std::erase_if(rows_, [&](const Row& row) { return row.duty != duty; });
    if (!duty.empty()) steps_.push_back(fmt::format("took the {} rates", duty));
  }

  /// WITS fills a reporter's missing year with a near one, so only a reporter's own years compete.
  void choose_years() {
    std::map<std::string, std::set<std::string>> years;
    for (const Row& row : rows_) years[row.reporter].insert(row.year);
    const std::string wanted = source_.year ? std::to_string(*source_.year) : "";
    std::set<std::string> used;
    for (auto& [reporter, own] : years) {
      if (own.contains(wanted)) own = {wanted};
      used.insert(own.begin(), own.end());
      if (own.size() == 1) continue;
      return fault(fmt::format("it has several years for {} ({}); choose one, as in {}.where = {{ {} = {} }}", reporter,
                               listed(Headers(own.begin(), own.end())), source_.csv.file_table,
                               rate_header_.find(' ') == std::string::npos ? "Year" : "Tariff_Year", *own.rbegin()));
    }
    std::erase_if(rows_, [&](const Row& row) { return !years[row.reporter].contains(row.year); });
    used.erase("");
    if (!used.empty()) steps_.push_back("the rates are of " + listed(Headers(used.begin(), used.end())));
  }

  static bool is_european_union(const std::string& code) {
    return code == "918" || code == "EUN" || code == "EUROPEAN UNION";
  }

  /// Empty for one that the economy lacks.
  const std::vector<int>& countries_of(const std::string& code) {
    const auto [entry, is_new] = countries_.try_emplace(code);
    std::vector<int>& countries = entry->second;
    if (!is_new) return countries;
    CountryNames& names = context_.names;
    if (code == "0" || data_files::is_world_total(code)) return countries = names.of_name("all", name_);
    for (const std::string& name : is_european_union(code) ? Headers{"EUN", "EU", "EU27", "EU28"} : Headers{code}) {
      if (countries.empty()) countries = names.of_published(name);
    }
    if (countries.empty()) left_out_.insert(code);
    return countries;
  }

  /// The members of a customs union that report for themselves are left to their own rows.
  std::map<std::string, std::vector<int>> importers_by_reporter() {
    std::map<std::string, std::vector<int>> importers;
    std::set<int> reporters;
    for (const Row& row : rows_) {
      if (importers.contains(row.reporter)) continue;
      const std::vector<int>& own = importers[row.reporter] = countries_of(row.reporter);
      if (own.size() == 1) reporters.insert(own[0]);
    }
    for (auto& [code, own] : importers) {
      if (own.size() > 1) std::erase_if(own, [&](int country) { return reporters.contains(country); });
      if (code == "0" || data_files::is_world_total(code)) own.clear();
      const auto lacks_rows = [&](const char* member) {
        const std::vector<int> country = context_.names.of_published(member);
        return !country.empty() && !reporters.contains(country[0]) &&
               context_.names.iso()[country[0]] != data_files::pool_code;
      };
      if (is_european_union(code) && countries_of(code).empty() &&
          std::ranges::any_of(std::array{"DEU", "FRA", "ITA", "ESP", "NLD", "POL"}, lacks_rows))
        fault(
            "the European Union reports for its members, who differ by year; list those of this economy in groups.EU");
    }
    return importers;
  }

  std::vector<int> sectors_of(int mapped) {
    if (!context_.names.has_sectors()) return {RouteShock::every_sector};
    auto [entry, is_new] = sectors_.try_emplace(mapped);
    if (is_new) {
      entry->second = maps_sectors()
                          ? context_.names.sectors_of_name(source_.products->sectors[mapped], source_.products->name)
                          : context_.names.sectors_of_name("all", name_);
    }
    return entry->second;
  }

  /// Takes its parts out of the row of a total, and gives the sector of what is left. Without imports to weight them,
  /// the total's rate stands for the rest.
  int reduce_to_remainder(Row& total, const Mean& parts) const {
    const int sector = products_->sector_of_remainder(total.product);
    if (parts.count == 0) return sector;
    if (total.imports == 0) return sector >= 0 ? sector : ProductList::left_out;
    const double rest = total.imports - parts.imports;
    if (rest <= ProductList::rounding * total.imports) return ProductList::left_out;
    total.rate = std::max(0.0, total.rate * total.imports - parts.revenue) / rest;
    total.imports = rest;
    return sector;
  }

  Means average() {
    std::map<std::pair<std::string, std::string>, published::ProductSet> reports;
    for (const Row& row : rows_) {
      if (reports[{row.reporter, row.partner}].insert(row.product)) continue;
      context_.faults.add(
          fmt::format("{}:{}", name_, row.line),
          fmt::format("this rate is repeated; keep one, or choose rows with {}.where", source_.csv.file_table));
    }
    // By reporter, partner and total, the parts that are listed beside a total which the map divides among sectors.
    std::map<std::tuple<std::string, std::string, int>, Mean> parts;
    for (const Row& row : rows_) {
      const auto total = products_->split_total_of(row.product, reports.at({row.reporter, row.partner}));
      if (total) parts[{row.reporter, row.partner, *total}].add(row);
    }
    const std::map<std::string, std::vector<int>> importers = importers_by_reporter();
    Means means;
    std::set<int> unmapped;
    for (Row row : rows_) {
      const std::vector<int>&buyers = importers.at(row.reporter), &sellers = countries_of(row.partner);
      if (buyers.empty() || sellers.empty() || (buyers.size() == 1 && buyers == sellers)) continue;
      int sector = products_->sector(row.product, reports.at({row.reporter, row.partner}));
      if (products_->is_split(row.product))
        sector = reduce_to_remainder(row, parts[{row.reporter, row.partner, row.product}]);
      if (sector == ProductList::unmapped) unmapped.insert(row.product);
      if (sector < 0) continue;
      means[{buyers, sellers, sectors_of(sector)}].add(row);
    }
    if (!unmapped.empty()) {
      context_.warnings.push_back(fmt::format("{}: {} gives no sector to {}, whose rates are left out", name_,
                                              source_.products->name,
                                              products_->describe({unmapped.begin(), unmapped.end()})));
    }
    if (!source_.products && context_.names.countries().sectors.size() > 1) {
      context_.warnings.push_back(name_ +
                                  ": each route's mean rate is levied on every sector, services included; map "
                                  "products to sectors with economy.products");
    }
    if (std::ranges::any_of(means, [](const auto& entry) { return entry.second.count > 1; })) {
      const bool is_weighted = std::ranges::any_of(rows_, [](const Row& row) { return row.imports > 0; });
      steps_.emplace_back(is_weighted ? "weighted them by imports" : "took their simple means");
    }
    return means;
  }

  std::vector<RouteRow> routes(const Means& means) {
    std::vector<RouteRow> rows;
    bool has_world = false;
    for (const auto& [key, mean] : means) {
      const auto& [importers, exporters, sectors] = key;
      rows.push_back(
          {.importers = importers, .exporters = exporters, .sectors = sectors, .size = mean.rate(), .line = mean.line});
      has_world = has_world || exporters.size() == context_.names.iso().size();
    }
    Headers without_rates = context_.names.iso();
    for (const RouteRow& row : rows) {
      for (const int importer : row.importers) without_rates[importer].clear();
    }
    std::erase(without_rates, "");
    if (!without_rates.empty()) steps_.push_back("found no rates for the imports of " + listed(without_rates, 6));
    if (has_world) steps_.emplace_back("gave the rate for the world to partners with none of their own");
    // A customs union's rate for the world does not apply to its members.
    for (const auto& [code, members] : countries_) {
      if (!is_european_union(code) || members.size() < 2) continue;
      for (const auto& [key, mean] : means) {
        const auto& [importers, exporters, sectors] = key;
        const bool is_members_rate = std::ranges::includes(members, importers) && exporters.size() > members.size();
        if (is_members_rate && !means.contains({importers, members, sectors}))
          rows.push_back({.importers = importers, .exporters = members, .sectors = sectors, .line = mean.line});
      }
    }
    return rows;
  }

  const RouteSource& source_;
  const RouteContext& context_;
  WitsHeaders headers_;
  std::string name_, reporter_header_, partner_header_, rate_header_;
  std::optional<ProductList> products_;
  std::vector<Row> rows_;
  std::map<std::string, std::vector<int>> countries_;
  std::map<int, std::vector<int>> sectors_;
  std::set<std::string> left_out_;
  std::vector<std::string> steps_;
};

}  // namespace

std::optional<RouteFile> read_wits_tariffs(const RouteSource& source, const RouteContext& context) {
  WitsHeaders headers;
  for (const auto& [ours, theirs] : {std::pair{"importer", &headers.reporter},
                                     {"exporter", &headers.partner},
                                     {"value", &headers.rate},
                                     {"product", &headers.product},
                                     {"year", &headers.year}}) {
    if (source.csv.headers.contains(ours)) *theirs = {source.csv.headers.at(ours)};
  }
  const std::string head = CsvTable::head(source.file, source.csv);
  for (const char delimiter : csv_delimiters) {
    for (const CsvRecord& record : first_records(head, delimiter)) {
      if (!has_one_of(record, headers.reporter) || !has_one_of(record, headers.rate)) continue;
      if (!has_one_of(record, headers.partner) && !has_one_of(record, {"Reporter_ISO_N"})) continue;
      // A user who names the column of a file with none of WITS's own marks has a plain file of routes.
      const bool is_surely_wits = has_one_of(record, headers.own);
      if (!is_surely_wits && source.csv.headers.contains("value")) return std::nullopt;
      return WitsReader(source, context, headers).read({delimiter, record.line}, is_surely_wits);
    }
  }
  return std::nullopt;
}

}  // namespace dyntrade
