#pragma once

#include <vector>

#include "sectors/solve/path_solver.hpp"
#include "sectors/solve/sector_block.hpp"

namespace dyntrade::sectors {

/// An approximate inverse of a SectorSystem's Jacobian, in two levels; docs/sectors.md derives it.
///  1. Each country alone, with all foreign terms frozen.
///  2. The world as one country, which corrects what the foreign terms leave over by one change in all countries.
/// At each level the sectors are eliminated with one year's matrices, and the five unknowns a year that remain are
/// solved for exactly.
class Preconditioner {
 public:
  explicit Preconditioner(const SectorSystem& system);

  /// Both are collective over the grid.
  void factor();
  void apply(const double* error, double* step);

 private:
  /// Some years of this rank, which use the matrices of one year among them.
  struct Period {
    Slice years;
    int reference = 0;
    const Regime* regime = nullptr;
    /// By own country.
    std::vector<EliminatedSectors> countries;
    /// By own country, the world's equations as far as they take that country's step through foreign terms.
    std::vector<SectorEquations> spillovers;
    EliminatedSectors world;
  };

  /// One level's economies: this rank's countries, or the world alone.
  struct Level {
    Level(const Layout& layout, int economies);

    PathSolver solver;
    /// Each is [economy][own year]: how the drivers follow from a year's variables, how the two final prices enter
    /// its rows, and those variables.
    std::vector<Eigen::Matrix<double, driver::count, PathSolver::width>> drivers;
    std::vector<Eigen::Matrix<double, PathSolver::width, 2>> price_terms;
    std::vector<PathSolver::YearVector> variables;
  };

  void choose_periods();
  void factor_sectors(Period& period) const;
  void factor_years();
  /// Starts one economy's solve: `sectors` gets their unknowns as if the drivers did not move.
  void eliminate(Level& level, int economy, CountryPart<const double> error, View sectors);
  /// Ends it once the level's paths are solved. Leaves the drivers in `drivers_`.
  void substitute(const Level& level, int economy, CountryPart<double> step);
  const EliminatedSectors& sectors_of(const Level& level, int economy, const Period& period) const {
    return &level == &world_ ? period.world : period.countries[economy];
  }

  const SectorSystem& system_;
  const Layout& layout_;
  std::vector<Period> periods_;
  Level countries_, world_;
  /// [own country][own year]: how a change in its ln Y enters the world's budget and numeraire through other countries.
  std::vector<Eigen::Vector2d> gdp_spillovers_;
  /// Room for work, each for one economy.
  Stack responses_, drivers_, world_error_, world_step_, left_over_;
};

}  // namespace dyntrade::sectors
