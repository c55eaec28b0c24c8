#include <algorithm>
#include <cmath>

#include "base/format.hpp"
#include "base/text.hpp"
#include "data/countries/flow_countries.hpp"
#include "data/countries/known_codes.hpp"
#include "data/reading/first_lines.hpp"
#include "files/share_column.hpp"

namespace dyntrade::data_files {
namespace {

/// Takes flows one at a time, from a list or a matrix.
class FlowReader {
 public:
  FlowReader(const CsvTable& table, Reading& reading) : table_(table), reading_(reading), countries_(reading) {
    if (reading.has_tariff_column) tariffs_.emplace(table, table.column("tariff"));
  }

  int country(std::string_view text, int line) {
    return known_.index_of(text, [&] { return countries_.country(text, line); });
  }
  void report() { countries_.report(); }

  void add(int exporter, int importer, int row, int column, int sector = 0) {
    const std::string_view cell = table_.text(row, column);
    if (exporter < 0 || importer == FlowCountries::no_country || sector < 0) return;
    if (importer == FlowCountries::dropped_country) {
      // A country is often dropped for the very gaps in its data.
      if (is_missing_value(cell)) return;
      (reading_.has_sector_column ? flows_of(sector)(exporter, exporter) : reading_.sales_to_dropped[exporter]) +=
          value(row, column);
      return;
    }
    const std::vector<std::string>& iso = reading_.world.iso;
    while (std::ssize(first_lines_) <= sector) first_lines_.emplace_back(iso.size() * iso.size());
    const std::size_t route = exporter * iso.size() + importer;
    if (const int first_line = first_lines_[sector].of(route); first_line != 0) {
      reading_.faults.add(table_.place(row),
                          fmt::format("the flow from {} to {} is repeated from line {}; keep one for each pair, or "
                                      "name a column of products in economy.columns.product",
                                      iso[exporter], iso[importer], first_line));
      return;
    }
    first_lines_[sector].set(route, table_.line(row));
    // With one sector, gross output fills such a gap or its lack is reported. With several, nothing would notice it.
    const bool is_gap = exporter == importer && !reading_.has_sector_column && is_missing_value(cell);
    if (!is_gap) flows_of(sector)(importer, exporter) += value(row, column);
    if (tariffs_) read_tariff(exporter, importer, row, sector);
  }

 private:
  Table& flows_of(int sector) {
    return reading_.has_sector_column ? reading_.sectors.flows[sector] : reading_.world.flows;
  }

  void read_tariff(int exporter, int importer, int row, int sector) {
    // A table often has no rate where it has no flow, and never has one on home sales.
    const bool matters = importer != exporter && flows_of(sector)(importer, exporter) > 0;
    if (!matters && is_missing_value(table_.text(row, tariffs_->column()))) return;
    const double rate = tariffs_->share(row, reading_.faults);
    if (rate <= -1 || (importer == exporter && std::abs(rate) > 0)) {
      reading_.faults.add(table_.place(row),
                          fmt::format("the tariff is {}; it must be above -1, and 0 on home sales", rate));
    }
    reading_.sectors.tariffs[sector](importer, exporter) = rate;
  }

  double value(int row, int column) const {
    if (reading_.has_sector_column) return cell_of_table(table_, row, column, reading_) * reading_.options.trade_scale;
    return checked_number(table_, row, column, true, reading_.faults) * reading_.options.trade_scale;
  }

  const CsvTable& table_;
  Reading& reading_;
  FlowCountries countries_;
  KnownCodes known_;
  std::optional<ShareColumn> tariffs_;
  /// By sector, [exporter, importer].
  std::vector<FirstLines> first_lines_;
};

std::vector<CsvColumn> list_columns(bool with_prices) {
  std::vector<CsvColumn> columns{exporter_column(), importer_column(), value_column(), year_column()};
  if (!with_prices) columns.insert(columns.end(), {sector_column(), {"tariff", share_headers("tariff"), false}});
  return columns;
}

void read_list(CsvFile& file, FlowReader& flows, Reading& reading) {
  const CsvTable& table = file.table();
  const int exporters = table.column("exporter");
  const int importers = table.column("importer");
  const int values = table.column("value");
  const std::optional<int> sectors = reading.has_sector_column ? table.find("sector") : std::nullopt;
  KnownCodes known;
  const auto sector = [&](int row) {
    return known.index_of(table.text(row, *sectors), [&] { return sector_in(table, row, *sectors, reading); });
  };
  for_each_row_of_year(file, reading, [&](int row) {
    const int exporter = flows.country(table.text(row, exporters), table.line(row));
    const int importer = flows.country(table.text(row, importers), table.line(row));
    flows.add(exporter, importer, row, values, sectors ? sector(row) : 0);
  });
}

bool is_code(std::string_view text, Reading& reading) {
  const std::string code = country_code(text);
  if (reading.index.contains(code) || reading.dropped.contains(code)) return true;
  // A flow of 840 is not the United States.
  return !read_number(code).is_number() && reading.matcher.code_of(code);
}

/// The column of row labels, if the table is a matrix: the one with most codes, while others are headed by codes.
std::optional<int> matrix_labels(CsvFile& file, Reading& reading) {
  const CsvTable& table = file.table();
  // By column, its count of codes.
  std::map<int, int> others;
  for (int column = 0; column < table.columns(); ++column) {
    if (!is_code(table.header()[column], reading)) others[column] = 0;
  }
  if (others.empty() || std::ssize(others) == table.columns()) return std::nullopt;
  file.for_each_row([&](int row) {
    for (auto& [column, codes] : others) codes += is_code(table.text(row, column), reading) ? 1 : 0;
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

/// False where the direction is not known.
bool read_matrix(CsvFile& file, int labels, FlowReader& flows, Reading& reading) {
  const CsvTable& table = file.table();
  const MatrixRows by_corner = rows_by_corner(table.header()[labels]);
  const MatrixRows by_setting = reading.options.matrix_rows;
  const MatrixRows direction = by_setting == MatrixRows::unstated ? by_corner : by_setting;
  if (direction == MatrixRows::unstated) {
    reading.faults.add(table.header_place(),
                       "this matrix does not say whether its rows are exporters or importers; write 'exporter' or "
                       "'importer' above the codes of the rows, or set economy.matrix_rows");
  } else if (by_corner != MatrixRows::unstated && by_corner != direction) {
    reading.faults.add(table.header_place(),
                       fmt::format("the rows are headed {}, against economy.matrix_rows; correct one of the two",
                                   in_quotes(table.header()[labels])));
  }
  std::vector<std::pair<int, int>> partners;
  for (int column = 0; column < table.columns(); ++column) {
    const std::string& header = table.header()[column];
    const std::string plain = plain_header(header);
    const bool aside = plain.empty() || plain == "name" || plain == "country" || column == table.find("year");
    if (column == labels || (aside && !is_code(header, reading))) continue;
    partners.emplace_back(column, flows.country(header, table.header_line()));
  }
  long blanks = 0;
  for_each_row_of_year(file, reading, [&](int row) {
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
    reading.warnings.push_back(fmt::format("{}: {} empty cells are read as zero flows", table.name(), blanks));
  return direction != MatrixRows::unstated;
}

}  // namespace

CsvColumn exporter_column() {
  return {"exporter",
          {"iso_o", "iso3_o", "origin", "orig", "from", "exporter_iso", "exporter_iso3", "exporter_code", "origin_iso",
           "iso_exporter", "exp"}};
}

CsvColumn importer_column() {
  return {"importer",
          {"iso_d", "iso3_d", "destination", "dest", "to", "importer_iso", "importer_iso3", "importer_code",
           "destination_iso", "iso_importer", "imp"}};
}

CsvColumn value_column() {
  return {
      "value",
      {"flow", "trade", "trade_value", "primary_value", "trade_value_usd", "Trade Value (US$)", "exports", "imports"}};
}

std::vector<NamedCountry> countries_in_trade(const TradeFile& trade, const Reading& reading) {
  std::vector<NamedCountry> countries;
  if (trade.summed) {
    for (const published::SummedFlows::Country& country : trade.summed->countries) {
      const IsoCountry* standard =
          country.code.size() == 3 && !is_digits(country.code) ? find_iso_country(country.code) : nullptr;
      if (!country.is_group)
        countries.push_back({country.code, standard != nullptr ? standard->names[0] : country.code});
    }
    return countries;
  }
  Reading scratch{.options = reading.options};  // read_trade reports the faults
  CsvFile file = open_large_table(trade.file, "trade", list_columns(false), scratch);
  const CsvTable& table = file.table();
  std::vector<int> columns;
  if (table.find("exporter") && table.find("importer")) {
    columns = {table.column("exporter"), table.column("importer")};
  } else {
    // The labels of a matrix's rows head its columns too.
    file.any_row([&](int first) {
      for (int column = 0; column < table.columns() && columns.empty(); ++column) {
        if (std::ranges::count(table.header(), country_code(table.text(first, column)), country_code) > 0)
          columns = {column};
      }
      return true;
    });
    if (columns.empty()) scratch.faults.throw_if_any();
  }
  KnownCodes seen;
  for_each_row_of_year(file, scratch, [&](int row) {
    for (const int column : columns) {
      seen.index_of(table.text(row, column), [&] {
        countries.push_back({country_code(table.text(row, column))});
        return 0;
      });
    }
  });
  return countries;
}

void start_flows(Reading& reading) {
  reading.world.flows = Table(reading.world.countries(), reading.world.countries());
  reading.sales_to_dropped.assign(reading.world.iso.size(), 0);
  reading.reimports.assign(reading.world.iso.size(), 0);
  if (!reading.with_prices && !reading.has_sector_column && reading.sectors.code.empty())
    add_sector("GOODS", "All goods", reading);
}

void read_trade(TradeFile trade, Reading& reading) {
  if (trade.summed) return read_summed_flows(*trade.summed, reading);
  const CsvOptions options = reading.options.csv_for("trade");
  Faults list_faults, matrix_faults;
  CsvFile list(trade.file, list_columns(reading.with_prices), options, list_faults);
  std::optional<CsvFile> matrix;
  std::optional<int> labels;
  if (!list.table().find("exporter") || !list.table().find("importer")) {
    std::vector<CsvColumn> codes{year_column()};
    for (const std::string& code : reading.world.iso) codes.push_back({code, {}, false});
    matrix.emplace(trade.file, codes, options, matrix_faults);
    // A row of a list has two codes as well, but it has numbers beside them.
    const bool numbers_in_header = std::ranges::any_of(matrix->table().header(), [&](const std::string& header) {
      return read_number(header).is_number() && !is_code(header, reading);
    });
    if (!numbers_in_header) labels = matrix_labels(*matrix, reading);
  }
  const CsvTable& table = labels ? matrix->table() : list.table();
  reading.faults.add(labels ? matrix_faults : list_faults);
  reading.warnings.insert(reading.warnings.end(), table.warnings().begin(), table.warnings().end());
  if (!reading.has_countries || !(labels || (table.find("exporter") && table.find("importer") && table.find("value"))))
    return;

  if (!reading.with_prices) {
    reading.has_sector_column = !labels && table.find("sector");
    reading.has_tariff_column = !labels && table.find("tariff");
  }
  start_flows(reading);
  FlowReader flows(table, reading);
  bool directed = true;
  if (labels) {
    directed = read_matrix(*matrix, *labels, flows, reading);
  } else {
    read_list(list, flows, reading);
  }
  flows.report();
  reading.has_flows = directed;
}

}  // namespace dyntrade::data_files
