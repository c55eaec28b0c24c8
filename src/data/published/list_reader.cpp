#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "data/published/list_columns.hpp"
#include "data/reading/data_files.hpp"
#include "files/share_column.hpp"

namespace dyntrade::published {
namespace {

/// One country's account of the flow from an exporter to an importer. A file may have several of the same flow.
struct Report {
  int exporter = 0, importer = 0;
  Direction direction = Direction::exports;
  /// As ListColumns::breakdown.
  int breakdown = 0;

  ProductSet products;
  struct Sum {
    double value = 0, tariff_revenue = 0;
    void operator+=(const Sum& more) {
      value += more.value;
      tariff_revenue += more.tariff_revenue;
    }
  };
  std::vector<Sum> by_sector;
  /// Only with Request::keep_products.
  std::vector<ProductFlows::Entry> by_product;
  double unmapped = 0;
  /// Where its rows are parts of flows: those seen, as a product and the number of the part, in order.
  std::vector<std::pair<int, int>> parts;
  /// By product, the totals that the map divides among sectors, and what the parts beside them add up to.
  struct SplitTotal {
    Sum whole, parts;
  };
  std::map<int, SplitTotal> split_totals;

  /// The least is used: a whole flow before its parts, and the importer's account before the exporter's.
  auto preference() const {
    return std::tuple(direction == Direction::exports, std::popcount(static_cast<unsigned>(breakdown)), direction,
                      breakdown);
  }
};

class ListReader {
 public:
  ListReader(const Request& request, const CsvLayout& position, const ListLayout& layout)
      : request_(request), position_(position), layout_(layout), years_(request.year) {}

  SummedFlows read() {
    read_rows();
    years_.check(request_.file.name, true);
    filter_.report(request_.file.name, faults_, result_.warnings);
    faults_.throw_if_any();
    // Whether a row is the part of a total is known only once its whole report has been seen.
    if (products_->settle(faults_) && faults_.empty()) {
      is_second_pass_ = true;
      for (Report& report : reports_) {
        report.by_sector.clear();
        report.by_product.clear();
        report.unmapped = 0;
        report.split_totals.clear();
      }
      unmapped_ = counted_ = {};
      by_country_.clear();
      read_rows();
    }
    faults_.throw_if_any();
    gather();
    return std::move(result_);
  }

 private:
  void read_rows() {
    CsvOptions options = request_.csv;
    options.where.clear();
    CsvTable::stream(request_.file, position_, options, faults_, [&](const CsvTable& table) {
      if (!columns_) start(table);
      if (columns_->tariff) tariffs_.emplace(table, *columns_->tariff);
      for (int row = 0; row < table.rows(); ++row) read_row(table, row);
      result_.warnings = table.warnings();
      years_.check(table.name(), false);
      constexpr long most_faults = 1000;
      if (faults_.count() > most_faults) faults_.throw_if_any();
    });
  }

  void start(const CsvTable& table) {
    columns_.emplace(table, layout_, request_, years_);
    value_header_ = table.header()[columns_->values[0].column];
    filter_ = RowFilter(request_.csv.where, table.header(), table.header_place(), faults_);
    result_.used_product_map = request_.products != nullptr && columns_->product;
    products_.emplace(table.name(), columns_->product_codes, result_.used_product_map ? request_.products : nullptr);
    if (result_.used_product_map) result_.sectors = request_.products->sectors;
    result_.sector_names.resize(result_.sectors.size());
  }

  bool is_of_the_year(const CsvTable& table, int row) {
    const ListColumns& at = *columns_;
    const std::string_view period = at.year ? plain_number(table.text(row, *at.year)) : "";
    if (at.year && !is_year(period) && is_missing_value(period)) {
      // The IMF lists the series that have no values too.
      if (!layout_.is_imf) faults_.add(table.place(row), "the year is missing; fill it in");
      return false;
    }
    const bool is_annual = !at.frequency || upper_case(table.text(row, *at.frequency)).starts_with('A');
    if (!layout_.direction.empty() && (!is_annual || (at.year && !is_year(period)))) {
      if (!shorter_period_) shorter_period_ = period;
      return false;
    }
    if (at.year && request_.year && !is_digits(period))
      faults_.add(table.place(row), fmt::format("the year is {}; write it as digits alone", in_quotes(period)));
    return !at.year || years_.takes(period);
  }

  int product_in(const CsvTable& table, int row) {
    const ListColumns& at = *columns_;
    if (!at.product) return products_->number("total");
    if (table.text(row, *at.product).empty()) faults_.add(table.place(row), "the product is empty; fill it in");
    const std::string_view digits = at.product_digits ? plain_number(table.text(row, *at.product_digits)) : "";
    return products_->number(table.text(row, *at.product),
                             digits.size() == 1 && is_digits(digits) ? digits[0] - '0' : 0);
  }

  void read_row(const CsvTable& table, int row) {
    const ListColumns& at = *columns_;
    const auto cell = [&](int column) {
      return column == at.product ? products_->as_filtered(product_in(table, row)) : table.text(row, column);
    };
    if (!filter_.keeps(cell) || !is_of_the_year(table, row)) return;
    if (at.attribute && !plain_header(table.text(row, *at.attribute)).ends_with("value")) return;
    const int product = product_in(table, row);
    products_->mark_as_read(product);
    const auto [first_code, second_code] = at.ends(table, row);
    const int first = countries_.number(first_code, table, table.line(row));
    const int second = countries_.number(second_code, table, table.line(row));
    for (const ListColumns::Values& values : at.values) {
      const Direction direction = values.direction ? *values.direction : direction_in(table, row);
      const bool is_reported = !layout_.direction.empty();
      if (is_reported && direction == Direction::other) {
        has_parts_of_flows_ = true;
        continue;
      }
      const std::string_view text = table.text(row, values.column);
      const bool is_gap = (text.empty() || !is_digits(text.substr(0, 1))) && is_missing_value(text);
      if (direction == Direction::unknown || (is_gap && (is_reported || is_dropped(first) || is_dropped(second))))
        continue;
      const bool is_import = direction != Direction::exports;
      Report& report =
          report_of(is_import ? second : first, is_import ? first : second, direction, at.breakdown(table, row));
      add(report, product, data_files::checked_number(table, row, values.column, true, faults_), table, row);
    }
  }

  bool is_dropped(int country) const {
    return std::ranges::count(request_.dropped, result_.countries[country].code) > 0;
  }

  Direction direction_in(const CsvTable& table, int row) {
    if (!columns_->direction) return Direction::exports;
    const std::string text(table.text(row, *columns_->direction));
    auto known = directions_.find(text);
    if (known == directions_.end()) known = directions_.emplace(text, direction_named(text)).first;
    if (known->second == Direction::unknown) {
      faults_.add(table.place(row), fmt::format("{} is {}, which is neither imports nor exports; correct it, or choose "
                                                "other rows with economy.where",
                                                table.header()[*columns_->direction], in_quotes(text)));
    }
    return known->second;
  }

  Report& report_of(int exporter, int importer, Direction direction, int breakdown) {
    const long pair = long{exporter} * limits::countries + importer;
    const long key = (pair * 4 + static_cast<int>(direction)) * 16 + breakdown;
    const auto [entry, is_new] = report_numbers_.try_emplace(key, reports_.size());
    if (is_new) reports_.push_back({exporter, importer, direction, breakdown});
    return reports_[entry->second];
  }

  int sector_in(const CsvTable& table, int row) {
    const std::string_view code = table.text(row, *columns_->sector);
    const auto [entry, is_new] = sector_numbers_.try_emplace(upper_case(code), result_.sectors.size());
    if (!is_new) return entry->second;
    if (entry->second == limits::sectors) {
      throw InputError(
          fmt::format("{}: it has more than the limit of {} sectors; map its products to sectors with "
                      "economy.products",
                      table.name(), limits::sectors));
    }
    result_.sectors.emplace_back(code);
    result_.sector_names.emplace_back(columns_->sector_name ? table.text(row, *columns_->sector_name) : "");
    return entry->second;
  }

  void add(Report& report, int product, double value, const CsvTable& table, int row) {
    if (!is_second_pass_) check_is_new(report, product, table, row);
    const bool is_split = products_->is_split(product);
    const int sector = products_->sector(product, report.products);
    Report::Sum sum{value};
    const std::optional<int> total = products_->split_total_of(product, report.products);
    const std::optional<int> counted_in =
        keeps_products() ? products_->counted_total_of(product, report.products) : std::nullopt;
    const bool needs_rate = sector >= 0 || counted_in || products_->sector_of_remainder(product) >= 0 ||
                            (total && products_->sector_of_remainder(*total) >= 0);
    if (tariffs_ && value > 0 && report.exporter != report.importer && needs_rate) {
      const double rate = tariffs_->share(row, faults_);
      if (rate <= -1) faults_.add(table.place(row), fmt::format("the tariff is {}; it must be above -1", rate));
      sum.tariff_revenue = value * rate;
    }
    if (counted_in) {
      const int own_sector = columns_->sector ? sector_in(table, row) : products_->own_sector(product);
      keep_product(report, product, own_sector, sum);
      keep_product(report, *counted_in, own_sector, {-sum.value, -sum.tariff_revenue});
    }
    if (total) report.split_totals[*total].parts += sum;
    if (is_split) return report.split_totals[product].whole += sum;
    count(report, product, sector >= 0 && columns_->sector ? sector_in(table, row) : sector, sum);
    if (sector < 0) return;
    if (layout_.has_home_sales_by_product && value > 0) {
      Sales& sales = by_country_[report.exporter][product];
      (report.exporter == report.importer ? sales.at_home : sales.abroad) += value;
    }
  }

  void count(Report& report, int product, int sector, const Report::Sum& sum) {
    if (sector == ProductList::unmapped) {
      unmapped_.insert(product);
      report.unmapped += sum.value;
    }
    if (sector < 0) return;
    counted_.insert(product);
    if (sector >= std::ssize(report.by_sector)) report.by_sector.resize(sector + 1);
    report.by_sector[sector] += sum;
    if (keeps_products()) keep_product(report, product, sector, sum);
  }

  bool keeps_products() const { return request_.keep_products && columns_->product; }
  static void keep_product(Report& report, int product, int sector, const Report::Sum& sum) {
    report.by_product.push_back({report.importer, report.exporter, sector, product, sum.value, sum.tariff_revenue});
  }

  /// A download may have chapter 87 and its cars, 8703, but none of its other headings.
  void count_remainders(Report& report) {
    for (const auto& [product, total] : report.split_totals) {
      const Report::Sum rest{total.whole.value - total.parts.value,
                             std::max(0.0, total.whole.tariff_revenue - total.parts.tariff_revenue)};
      const int sector = products_->sector_of_remainder(product);
      if (rest.value > (sector >= 0 ? 0 : ProductList::rounding * total.whole.value))
        count(report, product, sector, rest);
    }
  }

  bool is_new_part(Report& report, int product, const CsvTable& table, int row) {
    const int part = part_numbers_.try_emplace(columns_->part_codes(table, row), part_numbers_.size()).first->second;
    const std::pair entry(product, part);
    const auto place = std::ranges::lower_bound(report.parts, entry);
    if (place != report.parts.end() && *place == entry) return false;
    report.parts.insert(place, entry);
    return true;
  }

  void check_is_new(Report& report, int product, const CsvTable& table, int row) {
    if (columns_->scale && !table.text(row, *columns_->scale).empty()) {
      if (scale_.empty()) scale_ = table.text(row, *columns_->scale);
      if (plain_header(scale_) != plain_header(table.text(row, *columns_->scale)))
        faults_.add(table.place(row), "the scale is not that of the rows above; download all in one scale");
    }
    // The parts of a flow, such as its modes of transport, have a row each.
    const bool is_new_product = report.products.insert(product);
    if (report.breakdown == 0 ? is_new_product : is_new_part(report, product, table, row)) return;
    faults_.add(table.place(row),
                fmt::format("the flow{} from {} to {} is repeated; keep one row, or choose rows with economy.where",
                            columns_->product ? " of " + in_quotes(table.text(row, *columns_->product)) : "",
                            result_.countries[report.exporter].code, result_.countries[report.importer].code));
  }

  void gather() {
    const auto pair_of = [](const Report& report) { return std::pair(report.exporter, report.importer); };
    std::ranges::sort(reports_, {},
                      [&](const Report& report) { return std::pair(pair_of(report), report.preference()); });
    bool by_importer = false, by_exporter = false;
    double mapped = 0, unmapped = 0;
    for (std::size_t k = 0; k < reports_.size(); ++k) {
      Report& report = reports_[k];
      if (k > 0 && pair_of(reports_[k - 1]) == pair_of(report)) continue;
      count_remainders(report);
      (report.direction == Direction::exports ? by_exporter : by_importer) = true;
      unmapped += report.unmapped;
      if (products_->codes_nest())
        std::ranges::copy(std::exchange(report.by_product, {}), std::back_inserter(result_.products.entries));
      for (int sector = 0; sector < std::ssize(report.by_sector); ++sector) {
        const auto [value, revenue] = report.by_sector[sector];
        mapped += value;
        if (value > 0) result_.flows.push_back({report.exporter, report.importer, sector, value, revenue});
      }
    }
    if (result_.flows.empty()) refuse_as_empty();
    for (int product = 0; product < products_->size() && !result_.products.entries.empty(); ++product)
      result_.products.codes.push_back(products_->code(product));
    if (unmapped > 0) {
      result_.warnings.push_back(fmt::format(
          "{} gives no sector to {:.2g}% of trade, which is left out: {}; add those products, with the sector 'none' "
          "if "
          "that is meant",
          request_.products->name, 100 * unmapped / (mapped + unmapped), products_->describe(members(unmapped_))));
    }
    for (const auto& [country, products] : by_country_) {
      double exports = 0, without_home_sales = 0;
      for (const auto& [product, sales] : products) {
        exports += sales.abroad;
        without_home_sales += sales.at_home == 0 ? sales.abroad : 0;
      }
      if (exports > 0) result_.countries[country].exports_without_home_sales = without_home_sales / exports;
    }
    result_.year = years_.year();
    result_.lists_groups = layout_.lists_groups;
    result_.has_reimports = !layout_.direction.empty();
    result_.has_imf_numbers = layout_.is_imf;
    describe(by_importer, by_exporter);
  }

  std::vector<int> members(const ProductSet& set) const {
    std::vector<int> products;
    for (int product = 0; product < products_->size(); ++product) {
      if (set.contains(product)) products.push_back(product);
    }
    return products;
  }

  [[noreturn]] void refuse_as_empty() const {
    const std::vector<int> unmapped = members(unmapped_);
    std::string fault = "no row has a flow above zero; check the download";
    if (has_parts_of_flows_) fault = "no row is of imports or exports as a whole; download those";
    if (shorter_period_) {
      fault = fmt::format("no annual row has a flow, and others are of periods such as {}; download annual data",
                          in_quotes(*shorter_period_));
    }
    if (!unmapped.empty()) {
      fault = fmt::format("{} gives no sector to any of its products, {}; use the same classification in both",
                          request_.products->name, products_->describe(unmapped));
    }
    throw InputError(fmt::format("{}: read as {}, but {}", request_.file.name, layout_.title, fault));
  }

  void describe(bool by_importer, bool by_exporter) {
    std::vector<std::string>& steps = result_.steps;
    steps = {"read as " + layout_.title};
    if (!scale_.empty()) steps.push_back("its scale is " + in_quotes(scale_));
    if (!layout_.direction.empty()) {
      steps.push_back(fmt::format("took {} from {}", layout_.is_imf ? "values" : value_header_,
                                  !by_exporter   ? "the importer's report"
                                  : !by_importer ? "the exporter's report"
                                                 : "the importer's report, or else the exporter's"));
    }
    const std::size_t counted = members(counted_).size();
    if (counted > 1 || !result_.sectors.empty()) {
      steps.push_back(
          fmt::format("added up {} products{}", counted,
                      result_.sectors.empty() ? "" : fmt::format(" into {} sectors", result_.sectors.size())));
    }
    if (products_->has_totals()) steps.emplace_back("counted no total beside its parts");
    if (shorter_period_) steps.emplace_back("left out months and quarters");
    if (has_parts_of_flows_)
      steps.emplace_back(layout_.is_imf ? "left out balances" : "left out rows of re-imports and re-exports");
  }

  struct Sales {
    double at_home = 0, abroad = 0;
  };

  const Request& request_;
  CsvLayout position_;
  const ListLayout& layout_;
  SummedFlows result_;
  Faults faults_;
  YearChoice years_;
  CountryNumbers countries_{result_};
  RowFilter filter_;
  /// These three wait for the header.
  std::optional<ListColumns> columns_;
  std::optional<ProductList> products_;
  std::optional<ShareColumn> tariffs_;
  std::unordered_map<std::string, Direction> directions_;
  std::unordered_map<std::string, int> sector_numbers_, part_numbers_;
  std::unordered_map<long, std::size_t> report_numbers_;
  std::vector<Report> reports_;
  ProductSet counted_, unmapped_;
  /// By exporter and product.
  std::map<int, std::map<int, Sales>> by_country_;
  std::string value_header_, scale_;
  /// The first month or quarter that was met.
  std::optional<std::string> shorter_period_;
  bool is_second_pass_ = false, has_parts_of_flows_ = false;
};

}  // namespace

SummedFlows read_list(const Request& request, const CsvLayout& position, const ListLayout& layout) {
  return ListReader(request, position, layout).read();
}

}  // namespace dyntrade::published
