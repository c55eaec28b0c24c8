#include "dynamics/model/indicators.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <stdexcept>

#include "base/format.hpp"
#include "base/text.hpp"

namespace dyntrade {
namespace {

constexpr std::string_view formulas =
#include "formulas.inc"
    ;

/// Evaluates a formula as it reads it, cell by cell.
class Formula {
 public:
  Formula(std::string_view name, const Table& like, const Variables& variable)
      : name_(name), like_(like), variable_(variable) {
    const std::string start = fmt::format("\n{} =", name);
    if (formulas.find(start) == formulas.npos) fail();
    rest_ = formulas.substr(formulas.find(start) + start.size());
    rest_ = rest_.substr(0, rest_.find('\n'));
  }

  Table value() {
    Table result = sum();
    if (!trimmed(rest_).empty()) fail();
    return result;
  }

 private:
  [[noreturn]] void fail() const {
    throw std::logic_error(fmt::format("formulas.txt has no valid line for {}", name_));
  }

  bool takes(char sign) {
    rest_ = trimmed(rest_);
    if (!rest_.starts_with(sign)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  Table sum_before(char sign) {
    Table result = sum();
    if (!takes(sign)) fail();
    return result;
  }

  static void combine(Table& left, const Table& right, const auto& operation) {
    std::ranges::transform(left.values(), right.values(), left.values().begin(), operation);
  }

  Table sum() {
    for (Table result = product();;) {
      if (takes('+')) {
        combine(result, product(), std::plus{});
      } else if (takes('-')) {
        combine(result, product(), std::minus{});
      } else {
        return result;
      }
    }
  }

  Table product() {
    for (Table result = factor();;) {
      if (takes('*')) {
        combine(result, factor(), std::multiplies{});
      } else if (takes('/')) {
        combine(result, factor(), std::divides{});
      } else {
        return result;
      }
    }
  }

  Table factor() {
    if (takes('(')) return sum_before(')');
    if (!rest_.empty() && std::isdigit(static_cast<unsigned char>(rest_[0])) != 0) {
      double number = 0;
      rest_.remove_prefix(std::from_chars(rest_.data(), rest_.data() + rest_.size(), number).ptr - rest_.data());
      return Table::like(like_, number);
    }
    const std::string_view word = rest_.substr(0, rest_.find_first_of(" +-*/(),"));
    rest_.remove_prefix(word.size());
    if (!takes('(')) return indicator(word, like_, variable_);
    if (word != "abs" && word != "at_least") fail();
    Table result = sum_before(word == "abs" ? ')' : ',');
    if (word == "abs") {
      for (double& value : result.values()) value = std::abs(value);
    } else {
      combine(result, sum_before(')'), [](double value, double floor) { return value >= floor ? value : 0; });
    }
    return result;
  }

  std::string_view name_, rest_;
  const Table& like_;
  const Variables& variable_;
};

const Table* table_named(std::string_view name, const auto& fields, const auto& tables) {
  const auto field = std::ranges::find_if(fields, [&](const auto& one) { return one.name == name; });
  return field == fields.end() ? nullptr : &(tables.*field->table);
}

}  // namespace

Table indicator(std::string_view name, const Table& like, const Variables& variable) {
  const Table* stored = variable(name);
  return stored != nullptr ? *stored : Formula(name, like, variable).value();
}

Table by_country(const Paths& paths, std::string_view name) {
  return indicator(name, paths.gdp, [&](std::string_view word) {
    const Table* common = table_named(word, path_fields(), paths);
    return common != nullptr ? common : table_named(word, sector_model_fields(), paths.sectors);
  });
}

Table by_sector(const Paths& paths, std::string_view name) {
  return indicator(name, paths.sectors.output,
                   [&](std::string_view word) { return table_named(word, sector_fields(), paths.sectors); });
}

}  // namespace dyntrade
