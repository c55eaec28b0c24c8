#pragma once

#include "dynamics/model/paths.hpp"
#include "dynamics/solve/problem.hpp"
#include "sectors/engine/layout.hpp"

namespace dyntrade::sectors {

/// One country's sector in one row of an equilibrium, for a first guess.
struct Cell {
  const Problem& problem;
  const SectorEconomy& benchmark;
  /// Null for the benchmark.
  const Paths* paths;
  int row, country, sector;

  double of_country(Table Paths::*field) const { return (paths->*field)(row, country); }
  /// 0 for a field that the equilibrium lacks.
  double of_sector(Table SectorPaths::*field) const {
    const Table& values = paths->sectors.*field;
    return values.columns() > 0 ? values(row, country * benchmark.sectors() + sector) : 0;
  }
};

struct Unknown : Entry {
  /// The log of a value, or of a price, rises with the price level. A price is also higher while capital is scarce.
  enum class Units { real, log_value, log_price } units;
  /// Its value in the benchmark, and in an equilibrium that has been solved.
  double (*in_benchmark)(const Cell& cell);
  double (*in_results)(const Cell& cell);
};

/// The unknowns of each country and year. Checkpoints keep them in this order, those by sector first.
std::vector<Unknown> unknowns(const Frictions& frictions);

Layout layout_of(const RankGrid& grid, const Problem& problem);

}  // namespace dyntrade::sectors
