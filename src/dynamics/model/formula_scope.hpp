#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/table.hpp"

namespace dyntrade {

/// Evaluates the lines of postprocess/dyntrade_post/formulas.txt, which the post-processing evaluates too.
///
/// Formulas work cell by cell, on the rows that this rank holds, and nothing here is collective. A variable with one
/// row stands for every row, and one with one column for every column.
class FormulaScope {
 public:
  /// Gives a variable when a formula first asks for it, or nothing for a name that is none.
  using Lookup = std::function<std::optional<Table>(std::string_view name)>;

  /// Where several of the file's `sections` have a line for a name, the first of them counts.
  explicit FormulaScope(std::vector<std::string_view> sections, Lookup lookup = {});

  /// Gives a variable, before anything that depends on it is evaluated.
  void set(std::string_view name, Table values);
  void set(std::string_view name, double value) { set(name, Table(1, 1, value)); }

  /// A variable, or the value of a line, which is worked out once. An unknown name throws std::logic_error.
  const Table& value(std::string_view name);
  /// The same, with a number in every cell of the shape `like`.
  Table table(std::string_view name, const Table& like);

 private:
  std::vector<std::string_view> sections_;
  Lookup lookup_;
  std::map<std::string, Table, std::less<>> known_;
};

/// The lines of a section, in order: each name with what stands after its equals sign.
std::vector<std::pair<std::string, std::string>> formula_lines(std::string_view section);

/// Removes the prefix, if the name has it.
bool drop_prefix(std::string_view& name, std::string_view prefix);

}  // namespace dyntrade
