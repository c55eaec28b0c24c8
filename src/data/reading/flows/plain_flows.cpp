// The flows of a plain table: a list with a row for each flow, or a matrix.

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "data/reading/first_lines.hpp"
#include "data/reading/flows/flow_countries.hpp"
#include "data/reading/flows/observed_flows.hpp"
#include "data/reading/usual_columns.hpp"
#include "data/reading/year_rows.hpp"
#include "files/share_column.hpp"
#include "files/unread_columns.hpp"

namespace dyntrade::data_files {
namespace {

/// Takes flows one at a time, from a list or a matrix.
class FlowReader {
 public:
  FlowReader(const TradeFile& trade, const CsvTable& table, CountryRoster& roster, ObservedFlows& observed,
             Context& context)
      : table_(table),
        roster_(roster),
        observed_(observed),
        account_(observed.record.account),
        context_(context),
        countries_(trade, roster, account_) {}

  void read_tariffs_from(int column) { tariffs_.emplace(table_, column); }
  int country(std::string_view text, int line) {
    return known_.index_of(text, [&] { return countries_.country(text, line); });
  }
  void report() { countries_.report(observed_.record.steps, context_); }

  void add(int exporter, int importer, int row, int column, int sector = 0) {
    if (sector < 0) return;
    if (exporter < 0 || importer < 0) return leave_out(exporter, importer, row, column, sector);
    const auto countries = static_cast<std::size_t>(roster_.size());
    while (std::ssize(first_lines_) <= sector) first_lines_.emplace_back(countries * countries);
    const std::size_t route = exporter * countries + importer;
    if (const int first_line = first_lines_[sector].of(route); first_line != 0) {
      context_.faults.add(table_.place(row),
                          fmt::format("the flow from {} to {} is repeated from line {}; keep one for each pair, or "
                                      "name a column of products in economy.columns.product",
                                      roster_.code(exporter), roster_.code(importer), first_line));
      return;
    }
    first_lines_[sector].set(route, table_.line(row));
    // With one sector, gross output fills such a gap or its lack is reported. With several, nothing would notice it.
    const bool is_gap = exporter == importer && !observed_.by_sector && is_missing_value(table_.text(row, column));
    double& flow = observed_.sectors.data.flows[sector](importer, exporter);
    if (!is_gap) flow += value(row, column) * context_.options.trade_scale;
    if (exporter == importer && flow > 0) observed_.has_home_sales = true;
    if (tariffs_) read_tariff(exporter, importer, row, sector, flow);
  }

 private:
  void leave_out(int exporter, int importer, int row, int column, int sector) {
    const LeftOut reason = *FlowCountries::why_left_out(exporter, importer);
    // A country is often dropped for the very gaps in its data.
    if (reason == LeftOut::to_dropped_country && !is_missing_value(table_.text(row, column))) {
      const double sale = value(row, column);
      observed_.add_sale_to_dropped(exporter, sector, sale * context_.options.trade_scale);
      return account_.leave_out(reason, sale);
    }
    const double unused = number_or_zero(table_, row, column);
    account_.hold(unused);
    account_.leave_out(reason, unused);
  }

  void read_tariff(int exporter, int importer, int row, int sector, double flow) {
    // A table often has no rate where it has no flow, and never has one on home sales.
    const bool matters = importer != exporter && flow > 0;
    if (!matters && is_missing_value(table_.text(row, tariffs_->column()))) return;
    const double rate = tariffs_->share(row, context_.faults);
    if (rate <= -1 || (importer == exporter && std::abs(rate) > 0)) {
      context_.faults.add(table_.place(row),
                          fmt::format("the tariff is {}; it must be above -1, and 0 on home sales", rate));
    }
    observed_.sectors.data.tariffs[sector](importer, exporter) = rate;
  }

  /// Enters it in the account.
  double value(int row, int column) {
    const double cell = observed_.by_sector ? signed_number(table_, row, column, context_.faults)
                                            : checked_number(table_, row, column, true, context_.faults);
    account_.hold(cell);
    if (!(cell < 0)) return cell;
    account_.leave_out(LeftOut::negative_value, cell);
    return context_.negatives.not_negative(cell, [&] { return table_.place(row); });
  }

  const CsvTable& table_;
  const CountryRoster& roster_;
  ObservedFlows& observed_;
  TradeAccount& account_;
  Context& context_;
  FlowCountries countries_;
  KnownCodes known_;
  std::optional<ShareColumn> tariffs_;
  /// By sector, [exporter, importer].
  std::vector<FirstLines> first_lines_;
};

/// Without a column that the user has named, the file would be read as another economy.
void require_stated_columns(const CsvTable& table, const CsvOptions& options, Faults& faults) {
  for (const auto& [name, header] : options.headers) {
    if ((name != "product" && name != "sector" && name != "tariff") || table.find_any({header})) continue;
    faults.add(table.header_place(), fmt::format("no column {} among {}; correct economy.columns.{}", in_quotes(header),
                                                 listed(table.header(), 40), name));
  }
}

/// Returns how many rows are of other years.
long read_list(CsvFile& file, FlowReader& flows, ObservedFlows& observed, Context& context) {
  const CsvTable& table = file.table();
  const int exporters = table.column("exporter");
  const int importers = table.column("importer");
  const int values = table.column("value");
  const std::optional<int> sectors = observed.by_sector ? table.find("sector") : std::nullopt;
  if (!context.with_prices && table.find("tariff")) flows.read_tariffs_from(table.column("tariff"));
  KnownCodes known;
  const auto sector = [&](int row) {
    return known.index_of(table.text(row, *sectors),
                          [&] { return observed.sectors.sector_in(table, row, *sectors, context.faults); });
  };
  return for_each_row_of_year(file, context, [&](int row) {
    const int exporter = flows.country(table.text(row, exporters), table.line(row));
    const int importer = flows.country(table.text(row, importers), table.line(row));
    flows.add(exporter, importer, row, values, sectors ? sector(row) : 0);
  });
}

bool is_code(std::string_view text, CountryRoster& roster) {
  const std::string code = country_code(text);
  if (roster.find(code) || roster.left_out().contains(code)) return true;
  // A flow of 840 is not the United States.
  return !read_number(code).is_number() && roster.matcher().code_of(code);
}

/// The column of row labels, if the table is a matrix: the one with most codes, while others are headed by codes.
std::optional<int> matrix_labels(CsvFile& file, CountryRoster& roster) {
  const CsvTable& table = file.table();
  // A row of a list has two codes as well, but it has numbers beside them.
  const auto is_figure = [&](const std::string& header) {
    return read_number(header).is_number() && !is_code(header, roster);
  };
  if (std::ranges::any_of(table.header(), is_figure)) return std::nullopt;
  // By column, its count of codes.
  std::map<int, int> others;
  for (int column = 0; column < table.columns(); ++column) {
    if (!is_code(table.header()[column], roster)) others[column] = 0;
  }
  if (others.empty() || std::ssize(others) == table.columns()) return std::nullopt;
  file.for_each_row([&](int row) {
    for (auto& [column, codes] : others) codes += is_code(table.text(row, column), roster) ? 1 : 0;
  });
  const auto [best, codes] = *std::ranges::max_element(others, {}, [](const auto& other) { return other.second; });
  return codes > 0 ? std::optional(best) : std::nullopt;
}

/// A corner such as "exporter" or "exporter\importer" heads the column of row labels with its first word.
MatrixRows rows_by_corner(const std::string& corner) {
  const std::string first = plain_header(corner.substr(0, corner.find_first_of("\\/")));
  const auto names = [&](const CsvColumn& column) {
    return first == column.name || first == column.name + "s" ||
           std::ranges::any_of(column.aliases, [&](const std::string& alias) { return first == plain_header(alias); });
  };
  if (names(exporter_column())) return MatrixRows::exporters;
  return names(importer_column()) ? MatrixRows::importers : MatrixRows::unstated;
}

MatrixRows direction_of(const CsvTable& table, int labels, Context& context) {
  const MatrixRows by_corner = rows_by_corner(table.header()[labels]);
  const MatrixRows by_setting = context.options.matrix_rows;
  const MatrixRows direction = by_setting == MatrixRows::unstated ? by_corner : by_setting;
  if (direction == MatrixRows::unstated) {
    context.faults.add(table.header_place(),
                       "this matrix does not say whether its rows are exporters or importers; write 'exporter' or "
                       "'importer' above the codes of the rows, or set economy.matrix_rows");
  } else if (by_corner != MatrixRows::unstated && by_corner != direction) {
    context.faults.add(table.header_place(),
                       fmt::format("the rows are headed {}, against economy.matrix_rows; correct one of the two",
                                   in_quotes(table.header()[labels])));
  }
  return direction;
}

/// Returns how many rows are of other years.
long read_matrix(CsvFile& file, int labels, MatrixRows direction, FlowReader& flows, CountryRoster& roster,
                 Context& context) {
  const CsvTable& table = file.table();
  std::vector<std::pair<int, int>> partners;
  std::vector<int> unread;
  for (int column = 0; column < table.columns(); ++column) {
    if (column == labels) continue;
    const std::string& header = table.header()[column];
    const std::string plain = plain_header(header);
    const bool aside = plain.empty() || plain == "name" || plain == "country" || column == table.find("year");
    if (!aside || is_code(header, roster)) {
      partners.emplace_back(column, flows.country(header, table.header_line()));
    } else if (plain.empty() && std::ranges::count(table.unread_columns(), column) > 0) {
      unread.push_back(column);
    }
  }
  if (!unread.empty()) context.warnings.push_back(unread_columns_warning(table, unread));
  long blanks = 0;
  const long of_other_years = for_each_row_of_year(file, context, [&](int row) {
    const int own = flows.country(table.text(row, labels), table.line(row));
    for (const auto& [column, partner] : partners) {
      if (table.text(row, column).empty()) {
        blanks += own != partner ? 1 : 0;
      } else if (direction == MatrixRows::importers) {
        flows.add(partner, own, row, column);
      } else {
        flows.add(own, partner, row, column);
      }
    }
  });
  if (blanks > 0)
    context.warnings.push_back(fmt::format("{}: {} empty cells are read as zero flows", table.name(), blanks));
  return of_other_years;
}

}  // namespace

ObservedFlows read_plain_flows(const TradeFile& trade, CountryRoster& roster, SectorTables sectors, Context& context) {
  CsvOptions options = context.options.csv_for("trade");
  Faults list_faults, matrix_faults;
  CsvFile list(trade.file, flow_columns(context.with_prices), options, list_faults);
  const bool has_ends = list.table().find("exporter") && list.table().find("importer");
  std::optional<CsvFile> matrix;
  std::optional<int> labels;
  if (!has_ends) {
    std::vector<CsvColumn> codes{year_column()};
    for (const std::string& code : roster.list().iso) codes.push_back({code, {}, false});
    options.warns_of_unread_columns = false;
    labels = matrix_labels(matrix.emplace(trade.file, codes, options, matrix_faults), roster);
  }
  const CsvTable& table = labels ? matrix->table() : list.table();
  context.faults.add(labels ? matrix_faults : list_faults);
  require_stated_columns(table, options, context.faults);
  std::ranges::copy(table.warnings(), std::back_inserter(context.warnings));
  if (roster.size() == 0 || !(labels || (has_ends && table.find("value")))) throw InputError(context.faults.text());

  ObservedFlows observed(std::move(sectors), !labels && table.find("sector"), roster.size(), context);
  FlowReader flows(trade, table, roster, observed, context);
  const MatrixRows direction = labels ? direction_of(table, *labels, context) : MatrixRows::exporters;
  const long of_other_years = labels ? read_matrix(*matrix, *labels, direction, flows, roster, context)
                                     : read_list(list, flows, observed, context);
  flows.report();
  if (direction == MatrixRows::unstated) context.faults.throw_if_any();
  observed.record.account.pass_over(NotChosen::other_year, of_other_years);
  observed.record.account.pass_over(NotChosen::by_where, table.rows_not_chosen());
  return observed;
}

}  // namespace dyntrade::data_files
