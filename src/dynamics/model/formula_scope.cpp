#include "dynamics/model/formula_scope.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "base/format.hpp"
#include "base/text.hpp"

namespace dyntrade {
namespace {

constexpr std::string_view formulas =
#include "formulas.inc"
    ;

/// The text between `start` and the next `end`, or nothing where there is no `start`.
std::string_view text_after(std::string_view text, const std::string& start, std::string_view end) {
  const std::size_t found = text.find(start);
  if (found == text.npos) return {};
  text.remove_prefix(found + start.size());
  return text.substr(0, text.find(end));
}

/// A row of the rows that a table holds, where a single one stands for all.
const double* repeated_row(const Table& table, int row) {
  return table.values().data() + (table.held().count == 1 ? 0 : static_cast<std::size_t>(row) * table.columns());
}

/// Replaces each cell of `left` with what `operation` makes of it and of the same cell of `right`.
void update_cells(Table& left, const Table& right, auto operation) {
  const int columns = left.columns();
  double* cells = left.values().data();
  for (int row = 0; row < left.held().count; ++row, cells += columns) {
    const double* other = repeated_row(right, row);
    if (right.columns() == 1) {
      std::transform(cells, cells + columns, cells, [&, one = *other](double cell) { return operation(cell, one); });
    } else {
      std::transform(cells, cells + columns, other, cells, std::ref(operation));
    }
  }
}

Table repeated_into(Table shape, const Table& values) {
  update_cells(shape, values, [](double /*cell*/, double value) { return value; });
  return shape;
}

Table combined(Table left, const Table& right, auto operation) {
  const int rows = left.held().count == 1 ? right.held().count : left.held().count;
  const int columns = left.columns() == 1 ? right.columns() : left.columns();
  if (rows != left.held().count || columns != left.columns()) left = repeated_into(Table(rows, columns), left);
  update_cells(left, right, operation);
  return left;
}

Table raised(Table base, const Table& exponent) {
  // Neighbouring routes often change alike, and powers are most of the cost of the flows.
  auto power = [last = std::pair(1.0, 1.0), result = 1.0](double x, double y) mutable {
    if (std::pair(x, y) != last) result = std::pow(x, y);
    last = {x, y};
    return result;
  };
  return combined(std::move(base), exponent, power);
}

Table row_totals(const Table& table) {
  Table totals(table.held().count, 1);
  for (const int row : table.held())
    totals(row - table.held().first, 0) = std::accumulate(table.row(row).begin(), table.row(row).end(), 0.0);
  return totals;
}

Table running_totals(Table table) {
  const std::span<double> cells = table.values();
  for (std::size_t cell = table.columns(); cell < cells.size(); ++cell) cells[cell] += cells[cell - table.columns()];
  return table;
}

Table each_cell(Table table, auto function) {
  for (double& value : table.values()) value = function(value);
  return table;
}

double log_mean(double x, double y) {
  if (!(x > 0 && y > 0)) return 0;
  // For numbers this close, the quotient loses more digits than the arithmetic mean is off by.
  return std::abs(x - y) < 1e-5 * y ? (x + y) / 2 : (x - y) / std::log(x / y);
}

/// Evaluates one line as it reads it.
class Formula {
 public:
  Formula(std::string_view name, std::string_view text, FormulaScope& scope)
      : name_(name), rest_(text), scope_(scope) {}

  Table value() {
    Table result = sum();
    if (!trimmed(rest_).empty()) fail();
    return result;
  }

 private:
  [[noreturn]] void fail() const {
    throw std::logic_error(fmt::format("formulas.txt has no valid line for {}", name_));
  }

  bool takes(std::string_view sign) {
    rest_ = trimmed(rest_);
    if (!rest_.starts_with(sign)) return false;
    rest_.remove_prefix(sign.size());
    return true;
  }

  Table sum_before(std::string_view sign) {
    Table result = sum();
    if (!takes(sign)) fail();
    return result;
  }

  Table sum() {
    for (Table result = product();;) {
      if (takes("+")) {
        result = combined(std::move(result), product(), std::plus{});
      } else if (takes("-")) {
        result = combined(std::move(result), product(), std::minus{});
      } else {
        return result;
      }
    }
  }

  Table product() {
    for (Table result = power();;) {
      if (takes("*")) {
        result = combined(std::move(result), power(), std::multiplies{});
      } else if (takes("/")) {
        result = combined(std::move(result), power(), std::divides{});
      } else {
        return result;
      }
    }
  }

  Table power() {
    if (takes("-")) return combined(power(), Table(1, 1, -1), std::multiplies{});
    Table base = operand();
    if (!takes("**")) return base;
    return raised(std::move(base), power());
  }

  Table operand() {
    if (takes("(")) return sum_before(")");
    if (!rest_.empty() && std::isdigit(static_cast<unsigned char>(rest_[0])) != 0) {
      double number = 0;
      rest_.remove_prefix(std::from_chars(rest_.data(), rest_.data() + rest_.size(), number).ptr - rest_.data());
      return {1, 1, number};
    }
    const std::string_view word = rest_.substr(0, rest_.find_first_of(" +-*/(),"));
    if (word.empty()) fail();
    rest_.remove_prefix(word.size());
    if (!takes("(")) return scope_.value(word);
    return call(word);
  }

  Table call(std::string_view function) {
    if (function == "total") return row_totals(sum_before(")"));
    if (function == "running_total") return running_totals(sum_before(")"));
    if (function == "abs") return each_cell(sum_before(")"), [](double x) { return std::abs(x); });
    if (function == "exp") return each_cell(sum_before(")"), [](double x) { return std::exp(x); });
    if (function == "log") return each_cell(sum_before(")"), [](double x) { return x == 1 ? 0 : std::log(x); });
    Table first = sum_before(",");
    if (function == "log_mean") return combined(std::move(first), sum_before(")"), log_mean);
    if (function == "at_least")
      return combined(std::move(first), sum_before(")"), [](double x, double floor) { return x >= floor ? x : 0; });
    if (function != "where") fail();
    Table passed = combined(sum_before(","), first, [](double x, double test) { return test > 0 ? x : 0; });
    const Table failed = combined(sum_before(")"), first, [](double y, double test) { return test > 0 ? 0 : y; });
    return combined(std::move(passed), failed, std::plus{});
  }

  std::string_view name_, rest_;
  FormulaScope& scope_;
};

std::string_view section_text(std::string_view section) {
  return text_after(formulas, fmt::format("\n[{}]", section), "\n[");
}

std::string_view line_for(std::string_view name, const std::vector<std::string_view>& sections) {
  for (const std::string_view section : sections) {
    const std::string_view line = text_after(section_text(section), fmt::format("\n{} =", name), "\n");
    if (!line.empty()) return line;
  }
  return {};
}

}  // namespace

std::vector<std::pair<std::string, std::string>> formula_lines(std::string_view section) {
  std::vector<std::pair<std::string, std::string>> lines;
  for (const std::string& line : split(section_text(section), '\n')) {
    const std::size_t sign = line.find(" = ");
    if (sign != line.npos && !line.starts_with('#')) lines.emplace_back(line.substr(0, sign), line.substr(sign + 3));
  }
  return lines;
}

bool drop_prefix(std::string_view& name, std::string_view prefix) {
  if (!name.starts_with(prefix)) return false;
  name.remove_prefix(prefix.size());
  return true;
}

FormulaScope::FormulaScope(std::vector<std::string_view> sections, Lookup lookup)
    : sections_(std::move(sections)), lookup_(std::move(lookup)) {}

void FormulaScope::set(std::string_view name, Table values) { known_[std::string(name)] = std::move(values); }

const Table& FormulaScope::value(std::string_view name) {
  if (!known_.contains(name)) {
    std::optional<Table> variable = lookup_ ? lookup_(name) : std::nullopt;
    set(name, variable ? std::move(*variable) : Formula(name, line_for(name, sections_), *this).value());
  }
  return known_.find(name)->second;
}

Table FormulaScope::table(std::string_view name, const Table& like) {
  return repeated_into(Table::like(like), value(name));
}

}  // namespace dyntrade
