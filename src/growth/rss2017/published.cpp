#include "growth/rss2017/published.hpp"

#include <algorithm>

#include "files/builtin.hpp"
#include "files/csv_reader.hpp"

namespace dyntrade::rss2017 {
namespace {

CsvTable read(const std::string& file) {
  return CsvTable::read(builtin_folder() / "published" / file, {}, {.decimal_mark = '.'});
}

GainTable read_table_f1() {
  const CsvTable file = read("rss2017_tableF1_gains.csv");
  constexpr int first_gain = 2;
  GainTable table{.columns = {file.header().begin() + first_gain, file.header().end()},
                  .gains = Table(file.rows(), file.columns() - first_gain)};
  for (int row = 0; row < file.rows(); ++row) {
    table.iso.emplace_back(file.text(row, file.column("iso")));
    table.name.emplace_back(file.text(row, file.column("name")));
    for (int k = 0; k < table.gains.columns(); ++k) table.gains(row, k) = file.number(row, first_gain + k);
  }
  return table;
}

}  // namespace

int GainTable::find(std::string_view column) const {
  const auto found = std::ranges::find(columns, column);
  return found == columns.end() ? -1 : static_cast<int>(found - columns.begin());
}

Published read_published() {
  Published published{.table_f1 = read_table_f1()};
  const CsvTable file = read("rss2017_text_values.csv");
  for (int row = 0; row < file.rows(); ++row) {
    const auto text = [&](const std::string& column) { return std::string(file.text(row, file.column(column))); };
    published.values.push_back(
        {text("key"), text("section"), text("item"), text("published"), file.number(row, file.column("published")),
         static_cast<int>(file.number(row, file.column("decimals"))), text("rereads"), text("note")});
  }
  return published;
}

}  // namespace dyntrade::rss2017
