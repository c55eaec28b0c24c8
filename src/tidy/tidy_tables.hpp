#pragma once

#include <string>
#include <vector>

#include "dynamics/results/results_file.hpp"

/// A solution's paths as long tables for statistics packages; docs/tidy.md defines the columns.
namespace dyntrade::tidy {

struct Variable {
  std::string name;
  std::string label;
  /// [year, country] or [year, country × sector]; NaN where there is no value.
  Table values;
};

/// It has a row for each year and country or, where it has sectors, for each year, country and sector.
struct LongTable {
  /// The stem of its file.
  std::string name;
  int first_year = 1;
  int years = 0;
  std::vector<std::string> iso;
  std::vector<std::string> sectors;
  std::vector<Variable> variables;

  int rows_a_year() const { return variables.front().values.columns(); }
  const std::string& iso_of(int cell) const { return iso[sectors.empty() ? cell : cell / sectors.size()]; }
  const std::string& sector_of(int cell) const { return sectors[cell % sectors.size()]; }
};

/// The table "paths" and, with sectors, "sector_paths", for the first `years` years.
std::vector<LongTable> long_tables(const StoredResults& results, int years);

}  // namespace dyntrade::tidy
