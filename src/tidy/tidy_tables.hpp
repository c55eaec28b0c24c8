#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "dynamics/measures/measures.hpp"

/// A solution's paths as long tables for statistics packages; docs/tidy.md defines the columns.
namespace dyntrade::tidy {

struct Variable {
  std::string name;
  std::string label;
  /// [year, place] or [year, place × sector]; NaN where there is no value.
  Table values;
};

/// It has a row for each year and place or, where it has sectors, for each year, place and sector.
struct LongTable {
  /// The stem of its file.
  std::string name;
  std::vector<int> years;
  std::vector<std::string> iso;
  std::vector<std::string> sectors;
  std::vector<Variable> variables;

  int rows_a_year() const { return variables.front().values.columns(); }
  const std::string& iso_of(int cell) const { return iso[sectors.empty() ? cell : cell / sectors.size()]; }
  const std::string& sector_of(int cell) const { return sectors[cell % sectors.size()]; }
  std::string csv() const;
};

Table rows_of(const Table& table, const std::vector<int>& rows);

/// Reads a results.h5, or the one in that folder, and throws InputError where it has been changed. Results that do not
/// store their groups get those that their scenario's text and their codes allow.
StoredResults read_intact_results(const std::filesystem::path& file_or_folder);
Settings stored_scenario(const StoredResults& results);

/// The tables "paths" and "sector_paths", for the places of `measures`. `years` count from 1, and 0 is the base year.
LongTable paths_table(const StoredResults& results, Measures& measures, const std::vector<int>& years);
LongTable sector_paths_table(const Solution& solution, const Measures& measures, const std::vector<int>& years);

}  // namespace dyntrade::tidy
