#include <algorithm>
#include <cmath>
#include <functional>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "data/countries/iso_countries.hpp"
#include "data/published/reports.hpp"
#include "data/reading/usual_columns.hpp"
#include "files/share_column.hpp"

namespace dyntrade::published {
namespace {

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
      reports_->clear_sums();
      result_.account = {};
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
      if (!is_second_pass_) unread_.look_at(table);
      result_.warnings = table.warnings();
      if (const std::vector<int> unread = unread_.columns(); !unread.empty())
        result_.warnings.push_back(unread_columns_warning(table, unread, lacking_columns()));
      years_.check(table.name(), false);
      constexpr long most_faults = 1000;
      if (faults_.count() > most_faults) faults_.throw_if_any();
    });
  }

  std::vector<std::string> lacking_columns() const {
    std::vector<std::string> lacking;
    if (!layout_.sector.empty() && !columns_->sector && request_.products == nullptr) lacking.emplace_back("sector");
    if (!layout_.tariff.empty() && !columns_->tariff) lacking.emplace_back("tariff");
    return lacking;
  }

  void start(const CsvTable& table) {
    columns_.emplace(table, layout_, request_, years_);
    unread_ = columns_->unread(table, layout_, request_.csv);
    value_header_ = table.header()[columns_->values[0].column];
    filter_ = RowFilter(request_.csv.where, table.header(), table.header_place(), faults_);
    result_.used_product_map = request_.products != nullptr && columns_->product;
    products_.emplace(table.name(), columns_->product_codes, result_.used_product_map ? request_.products : nullptr);
    reports_.emplace(*products_, request_.keep_products && columns_->product);
    if (result_.used_product_map) result_.sectors = request_.products->sectors;
    result_.sector_names.resize(result_.sectors.size());
  }

  /// Nothing for a row of the year to read.
  std::optional<NotChosen> other_period(const CsvTable& table, int row) {
    const ListColumns& at = *columns_;
    const std::string_view period = at.year ? plain_number(table.text(row, *at.year)) : "";
    if (at.year && !is_year(period) && is_missing_value(period)) {
      // The IMF lists the series that have no values too.
      if (!layout_.is_imf) faults_.add(table.place(row), "the year is missing; fill it in");
      return NotChosen::no_flow;
    }
    const bool is_annual = !at.frequency || upper_case(table.text(row, *at.frequency)).starts_with('A');
    if (!layout_.direction.empty() && (!is_annual || (at.year && !is_year(period)))) {
      if (!shorter_period_) shorter_period_ = period;
      return NotChosen::not_annual;
    }
    if (at.year && request_.year && !is_digits(period))
      faults_.add(table.place(row), fmt::format("the year is {}; write it as digits alone", in_quotes(period)));
    return !at.year || years_.takes(period) ? std::nullopt : std::optional(NotChosen::other_year);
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
    TradeAccount& account = result_.account;
    if (!filter_.keeps(cell)) return account.pass_over(NotChosen::by_where);
    if (const std::optional<NotChosen> reason = other_period(table, row)) return account.pass_over(*reason);
    if (at.attribute && !plain_header(table.text(row, *at.attribute)).ends_with("value"))
      return account.pass_over(NotChosen::no_flow);
    const int product = product_in(table, row);
    products_->mark_as_read(product);
    const auto [first_code, second_code] = at.ends(table, row);
    const int first = countries_.number(first_code, table, table.line(row));
    const int second = countries_.number(second_code, table, table.line(row));
    bool has_flow = false;
    for (const ListColumns::Values& values : at.values) {
      const Direction direction = values.direction ? *values.direction : direction_in(table, row);
      has_parts_of_flows_ = has_parts_of_flows_ || direction == Direction::re_exports || direction == Direction::other;
      const std::string_view text = table.text(row, values.column);
      const bool is_gap = (text.empty() || !is_digits(text.substr(0, 1))) && is_missing_value(text);
      const bool may_have_gap = is_gap && (!layout_.direction.empty() || is_dropped(first) || is_dropped(second));
      if (direction >= Direction::other || may_have_gap) continue;
      has_flow = true;
      if (direction == Direction::re_exports) {
        const double value = data_files::number_or_zero(table, row, values.column);
        account.hold(value);
        account.leave_out(LeftOut::re_exports, value);
        continue;
      }
      const double value = data_files::checked_number(table, row, values.column, true, faults_);
      account.hold(value);
      Report& report = is_export(direction) ? reports_->of(first, second, direction, at.breakdown(table, row))
                                            : reports_->of(second, first, direction, at.breakdown(table, row));
      add(report, product, value, table, row);
    }
    if (!has_flow) account.pass_over(NotChosen::no_flow);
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
    Sum sum{value};
    if (tariffs_ && value > 0 && report.exporter != report.importer && reports_->needs_rate(report, product)) {
      const double rate = tariffs_->share(row, faults_);
      if (rate <= -1) faults_.add(table.place(row), fmt::format("the tariff is {}; it must be above -1", rate));
      sum.tariff_revenue = value * rate;
    }
    const auto stated_sector = [&] { return sector_in(table, row); };
    reports_->add(report, product, sum, columns_->sector ? std::function<int()>(std::ref(stated_sector)) : nullptr);
    if (layout_.has_home_sales_by_product && value > 0 && products_->sector(product, report.products) >= 0) {
      Sales& sales = by_country_[report.exporter][product];
      (report.exporter == report.importer ? sales.at_home : sales.abroad) += value;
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

  /// A country that has changed its code may report under the new one while its partners still use the old.
  std::vector<int> first_code_of_each_country() const {
    std::map<const IsoCountry*, int> first;
    std::vector<int> firsts;
    for (const SummedFlows::Country& country : result_.countries) {
      const bool is_imf_number = layout_.is_imf && is_digits(country.code);
      const IsoCountry* standard = !layout_.lists_groups ? nullptr
                                   : is_imf_number       ? find_imf_country(country.code)
                                                         : find_iso_country(country.code);
      const int own = static_cast<int>(firsts.size());
      firsts.push_back(standard == nullptr ? own : first.try_emplace(standard, own).first->second);
    }
    return firsts;
  }

  void gather() {
    const Reports::Choice choice = reports_->choose(first_code_of_each_country(), result_);
    if (result_.flows.empty()) refuse_as_empty();
    for (const auto& [one, other] : choice.added_codes) {
      result_.warnings.push_back(fmt::format(
          "{}: {} and {} are codes of one country, and their flows are added up; if they are the same trade "
          "twice, delete the rows of one",
          request_.file.name, result_.countries[one].code, result_.countries[other].code));
    }
    if (choice.unmapped > 0) {
      result_.warnings.push_back(
          fmt::format("{} gives no sector to {:.2g}% of trade, which is left out: {}; add those products, with the "
                      "sector 'none' if that is meant",
                      request_.products->name, 100 * choice.unmapped / (choice.mapped + choice.unmapped),
                      products_->describe(reports_->unmapped_products())));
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
    describe(choice);
  }

  [[noreturn]] void refuse_as_empty() const {
    const std::vector<int> unmapped = reports_->unmapped_products();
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

  void describe(const Reports::Choice& choice) {
    std::vector<std::string>& steps = result_.steps;
    steps = {"read as " + layout_.title};
    if (!scale_.empty()) steps.push_back("its scale is " + in_quotes(scale_));
    if (!layout_.direction.empty()) {
      steps.push_back(fmt::format("took {} from {}", layout_.is_imf ? "values" : value_header_,
                                  !choice.by_exporter   ? "the importer's report"
                                  : !choice.by_importer ? "the exporter's report"
                                                        : "the importer's report, or else the exporter's"));
    }
    const std::size_t counted = reports_->counted_products().size();
    if (counted > 1 || !result_.sectors.empty()) {
      steps.push_back(
          fmt::format("added up {} products{}", counted,
                      result_.sectors.empty() ? "" : fmt::format(" into {} sectors", result_.sectors.size())));
    }
    if (choice.has_gross_and_net)
      steps.emplace_back("took the flows without re-imports and re-exports, and not the gross ones");
    if (products_->has_totals()) steps.emplace_back("counted no total beside its parts");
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
  /// These wait for the header.
  std::optional<ListColumns> columns_;
  std::optional<ProductList> products_;
  std::optional<Reports> reports_;
  std::optional<ShareColumn> tariffs_;
  UnreadColumns unread_;
  std::unordered_map<std::string, Direction> directions_;
  std::unordered_map<std::string, int> sector_numbers_, part_numbers_;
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
