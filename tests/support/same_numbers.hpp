#pragma once

#include <catch2/catch.hpp>

#include "files/csv_reader.hpp"

namespace dyntrade::test {

/// Compares `expected` with the rows of `found` from `first_row` on, in the columns of `expected`.
inline void require_rows(const CsvTable& expected, const CsvTable& found, int first_row = 0,
                         const std::string& ignored = {}) {
  REQUIRE(expected.rows() > 0);
  REQUIRE(found.rows() >= first_row + expected.rows());
  for (int column = 0; column < expected.columns(); ++column) {
    if (expected.header()[column] == ignored) continue;
    const int other = found.column(expected.header()[column]);
    for (int row = 0; row < expected.rows(); ++row) {
      if (expected.text(row, column) == found.text(first_row + row, other)) continue;
      INFO(found.place(first_row + row) << ": " << expected.header()[column]);
      REQUIRE(found.number(first_row + row, other) == Approx(expected.number(row, column)).epsilon(0).margin(1e-6));
    }
  }
}

/// The same rows, with numbers that agree as far as the solver's tolerance lets them.
inline void require_same_table(const std::filesystem::path& expected, const std::filesystem::path& found,
                               const std::string& ignored = {}) {
  const CsvTable first = CsvTable::read(expected), second = CsvTable::read(found);
  REQUIRE(first.rows() == second.rows());
  require_rows(first, second, 0, ignored);
}

}  // namespace dyntrade::test
