#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "base/text.hpp"
#include "data/data_files.hpp"
#include "files/csv_writer.hpp"
#include "files/share_column.hpp"

namespace dyntrade::data_files {
namespace {

/// Takes flows one at a time, from a list or a matrix.
class FlowReader {
 public:
  FlowReader(const CsvTable& table, Reading& reading)
      : table_(table),
        reading_(reading),
        to_drop_(reading.options.drop.begin(), reading.options.drop.end()),
        named_(reading.world.iso.size()) {
    reading.world.flows = Table(reading.world.countries(), reading.world.countries());
    reading.sales_to_dropped.assign(reading.world.iso.size(), 0);
    if (reading.has_tariff_column) tariffs_.emplace(table, table.column("tariff"));
  }

  /// A country's index, or one of the two below.
  int country(std::string_view text, int line) {
    const std::string code = country_code(text);
    if (const auto found = reading_.index.find(code); found != reading_.index.end()) {
      named_[found->second] = true;
      return found->second;
    }
    if (to_drop_.contains(code)) {
      reading_.dropped.insert(code);
      return reading_.dropped_countries.contains(code) ? dropped_country : no_country;
    }
    ++strangers_.try_emplace(code, Stranger{line}).first->second.mentions;
    return no_country;
  }

  void add(int exporter, int importer, int row, int column, int sector = 0) {
    const std::string_view cell = table_.text(row, column);
    if (exporter < 0 || importer == no_country || sector < 0) return;
    if (importer == dropped_country) {
      // A country is often dropped for the very gaps in its data.
      if (is_missing_value(cell)) return;
      (reading_.has_sector_column ? flows_of(sector)(exporter, exporter) : reading_.sales_to_dropped[exporter]) +=
          value(row, column);
      return;
    }
    const std::vector<std::string>& iso = reading_.world.iso;
    first_lines_.resize(std::max(first_lines_.size(), (sector + 1) * iso.size() * iso.size()));
    int& first_line = first_lines_[(sector * iso.size() + importer) * iso.size() + exporter];
    if (first_line != 0) {
      reading_.faults.add(
          table_.place(row),
          fmt::format("the flow from {} to {} is repeated from line {}; keep one for each pair, adding up any products",
                      iso[exporter], iso[importer], first_line));
      return;
    }
    first_line = table_.line(row);
    if (exporter != importer || !is_missing_value(cell)) flows_of(sector)(importer, exporter) += value(row, column);
    if (tariffs_) read_tariff(exporter, importer, row, sector);
  }

  void report_strangers() const {
    std::vector<std::string> unnamed;
    for (std::size_t i = 0; i < named_.size(); ++i) {
      if (!named_[i]) unnamed.push_back(reading_.world.iso[i]);
    }
    std::vector<std::string> unknown;
    int first_line = 0;
    for (const auto& [code, stranger] : strangers_) {
      const std::string place = fmt::format("{}:{}", table_.name(), stranger.line);
      if (code.empty()) {
        reading_.faults.add(place, "a country code is empty; fill it in (Namibia's NA is often lost)");
      } else if (is_world_total(code)) {
        reading_.faults.add(
            place, fmt::format("{} is a world total, not a country; delete it ({} in all), or list it in economy.drop",
                               in_quotes(code), stranger.mentions));
      } else {
        unknown.push_back(fmt::format("{} (line {})", in_quotes(code), stranger.line));
        first_line = first_line == 0 ? stranger.line : std::min(first_line, stranger.line);
      }
    }
    if (unknown.empty()) return;
    constexpr std::size_t most_listed = 40;
    reading_.faults.add(fmt::format("{}:{}", table_.name(), first_line),
                        fmt::format("the codes do not match those of {}. Only here: {}. Only there: {}. Use the same "
                                    "codes in both files, or list those to leave out in economy.drop",
                                    reading_.countries_file, listed(unknown, most_listed),
                                    unnamed.empty() ? "none" : listed(unnamed, most_listed)));
  }

 private:
  static constexpr int no_country = -1;
  static constexpr int dropped_country = -2;

  struct Stranger {
    int line = 0;
    long mentions = 0;
  };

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
  std::set<std::string> to_drop_;
  std::optional<ShareColumn> tariffs_;
  /// [sector, importer, exporter]; 0 until the pair is met.
  std::vector<int> first_lines_;
  std::vector<bool> named_;
  std::map<std::string, Stranger> strangers_;
};

std::vector<CsvColumn> list_columns(bool with_prices) {
  std::vector<CsvColumn> columns{
      exporter_column(),
      importer_column(),
      {"value",
       {"flow", "trade", "trade_value", "primary_value", "trade_value_usd", "Trade Value (US$)", "exports", "imports"}},
      year_column()};
  if (!with_prices) columns.insert(columns.end(), {sector_column(), {"tariff", share_headers("tariff"), false}});
  return columns;
}

void read_list(const CsvTable& table, FlowReader& flows, Reading& reading) {
  const int exporters = table.column("exporter");
  const int importers = table.column("importer");
  const int values = table.column("value");
  const std::optional<int> sectors = reading.has_sector_column ? table.find("sector") : std::nullopt;
  for (const int row : rows_of_year(table, reading)) {
    const int exporter = flows.country(table.text(row, exporters), table.line(row));
    const int importer = flows.country(table.text(row, importers), table.line(row));
    flows.add(exporter, importer, row, values, sectors ? sector_in(table, row, *sectors, reading) : 0);
  }
}

bool is_code(std::string_view text, const Reading& reading) {
  const std::string code = country_code(text);
  return reading.index.contains(code) || reading.dropped.contains(code);
}

/// The column of row labels, if the table is a matrix: the one with most codes, while others are headed by codes.
std::optional<int> matrix_labels(const CsvTable& table, const Reading& reading) {
  const auto headed_by_code = [&](const std::string& header) { return is_code(header, reading); };
  const auto first_code = std::ranges::find_if(table.header(), headed_by_code);
  if (first_code == table.header().end()) return std::nullopt;
  std::optional<int> best;
  int most = 0;
  for (int column = 0; column < table.columns(); ++column) {
    if (headed_by_code(table.header()[column])) continue;
    int codes = 0;
    for (int row = 0; row < table.rows(); ++row) codes += is_code(table.text(row, column), reading) ? 1 : 0;
    if (codes <= most) continue;
    most = codes;
    best = column;
  }
  return best;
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
bool read_matrix(const CsvTable& table, int labels, FlowReader& flows, Reading& reading) {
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
  for (const int row : rows_of_year(table, reading)) {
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
  }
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

std::string countries_in_trade(const DataFile& file, const DataOptions& options) {
  Faults ignored;  // read_trade reports them
  const CsvTable table = CsvTable::parse(file.bytes, file.name, list_columns(false), options.csv, &ignored);
  CsvWriter csv({"iso"});
  std::set<std::string> seen;
  const auto add = [&](std::string_view text) {
    const std::string code = country_code(text);
    if (!code.empty() && !is_world_total(code) && seen.insert(code).second) csv.add(code).end_row();
  };
  const std::optional<int> exporters = table.find("exporter"), importers = table.find("importer");
  for (int row = 0; row < table.rows(); ++row) {
    // A matrix has its codes in its first column.
    add(table.text(row, exporters.value_or(0)));
    if (exporters && importers) add(table.text(row, *importers));
  }
  return csv.text();
}

void read_trade(DataFile file, Reading& reading) {
  Faults faults;
  CsvTable table =
      CsvTable::parse(file.bytes, file.name, list_columns(reading.with_prices), reading.options.csv, &faults);
  std::optional<int> labels;
  if (!table.find("exporter") || !table.find("importer")) {
    std::vector<CsvColumn> codes{year_column()};
    for (const std::string& code : reading.world.iso) codes.push_back({code, {}, false});
    Faults matrix_faults;
    CsvTable matrix = CsvTable::parse(std::move(file.bytes), file.name, codes, reading.options.csv, &matrix_faults);
    // A row of a list has two codes as well, but it has numbers beside them.
    const bool numbers_in_header = std::ranges::any_of(matrix.header(), [&](const std::string& header) {
      return read_number(header).is_number() && !is_code(header, reading);
    });
    if (!numbers_in_header) labels = matrix_labels(matrix, reading);
    if (labels) {
      table = std::move(matrix);
      faults = std::move(matrix_faults);
    }
  }
  reading.trade_file = table.name();
  reading.faults.add(faults);
  reading.warnings.insert(reading.warnings.end(), table.warnings().begin(), table.warnings().end());
  if (!reading.has_countries || !(labels || (table.find("exporter") && table.find("importer") && table.find("value"))))
    return;

  if (!reading.with_prices) {
    reading.has_sector_column = !labels && table.find("sector");
    reading.has_tariff_column = !labels && table.find("tariff");
    if (!reading.has_sector_column && reading.sectors.code.empty()) add_sector("GOODS", "All goods", reading);
  }
  FlowReader flows(table, reading);
  bool directed = true;
  if (labels) {
    directed = read_matrix(table, *labels, flows, reading);
  } else {
    read_list(table, flows, reading);
  }
  flows.report_strangers();
  reading.has_flows = directed;
}

}  // namespace dyntrade::data_files
