#include "cycles/report/report.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace dyntrade::cycles {
namespace {

std::size_t column_index(const ReportTable& table, const std::string& column) {
  const auto found = std::ranges::find(table.columns, column);
  if (found == table.columns.end()) throw std::out_of_range(table.name + " has no column " + column);
  return found - table.columns.begin();
}

template <class Item>
const Item& named(const std::vector<Item>& items, const std::string& name) {
  const auto found = std::ranges::find(items, name, &Item::name);
  if (found == items.end()) throw std::out_of_range("the report has no " + name);
  return *found;
}

}  // namespace

void ReportTable::add_row(std::vector<Cell> cells) {
  bool fits = cells.size() == columns.size();
  for (std::size_t j = 0; fits && !rows.empty() && j < cells.size(); ++j) fits = cells[j].index() == rows[0][j].index();
  if (!fits) throw std::logic_error("a row does not fit the columns of " + name);
  rows.push_back(std::move(cells));
}

double ReportTable::number(const std::string& row, const std::string& column) const {
  for (const auto& cells : rows) {
    if (cells[0] == Cell(row)) return std::get<double>(cells[column_index(*this, column)]);
  }
  throw std::out_of_range(name + " has no row " + row);
}

std::vector<double> ReportTable::numbers(const std::string& column) const {
  const std::size_t index = column_index(*this, column);
  std::vector<double> result;
  for (const auto& cells : rows) result.push_back(std::get<double>(cells[index]));
  return result;
}

void add_paths(ReportTable& table, const std::vector<Cell>& leading, const Matrix& paths, double scale) {
  for (int period = 0; period < paths.rows(); ++period) {
    std::vector<Cell> cells = leading;
    cells.emplace_back(static_cast<double>(period));
    for (const double value : paths.row(period)) cells.emplace_back(scale * value);
    table.add_row(std::move(cells));
  }
}

ReportTable roots_table(const FirstOrder& solution) {
  ReportTable table{"roots", "Finite roots of the linear model", {"real", "imaginary", "modulus"}, 6, false};
  for (const auto root : solution.roots()) table.add_row({root.real(), root.imag(), std::abs(root)});
  return table;
}

ReportTable comparison_table(const std::string& name, const std::string& title, int decimals) {
  return {name, title, {"case", "statistic", "published", "ours", "difference", "tolerance", "verdict"}, decimals};
}

void add_comparison(ReportTable& table, const std::string& case_name, const std::string& statistic, double published,
                    double ours, double tolerance) {
  const char* verdict = std::abs(ours - published) <= tolerance ? "match" : "MISS";
  if (std::isnan(ours)) verdict = "undefined";
  if (std::isnan(published)) verdict = "unpublished";
  table.add_row({case_name, statistic, published, ours, ours - published, tolerance, verdict});
}

double Report::statistic(const std::string& name) const { return named(statistics, name).value; }
const ReportTable& Report::table(const std::string& name) const { return named(tables, name); }

}  // namespace dyntrade::cycles
