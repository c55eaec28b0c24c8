#pragma once

#include <algorithm>

#include "base/table.hpp"
#include "newton/buffer.hpp"
#include "parallel/rank_grid.hpp"
#include "sectors/solve/matrix_view.hpp"

namespace dyntrade::sectors {

/// A country-year has 2S + 5 unknowns: ln Ĝ by sector, ln P̂ by sector, and then these.
namespace unknown {
enum : int {
  gdp,          ///< ln Y
  consumption,  ///< ln E_c
  investment,   ///< ln(E_x/E_c), but see InvestmentRule::irreversible
  capital,      ///< ln K of next year
  assets,       ///< A of next year, over initial GDP
  count
};
}  // namespace unknown

/// Its equations are market clearing by sector, the price index by sector, and then these.
namespace equation {
enum : int { gdp, budget, capital, investment, saving, count };
}  // namespace equation

/// An array [country][row][year]: for each country a matrix whose columns are this rank's years.
class Stack {
 public:
  Stack() = default;
  Stack(int countries, int rows, int years)
      : countries_(countries),
        rows_(rows),
        years_(years),
        values_(static_cast<std::size_t>(countries) * rows * years) {}

  double* data() { return values_.data(); }
  const double* data() const { return values_.data(); }
  int rows() const { return rows_; }
  void set_zero() { std::fill(values_.begin(), values_.end(), 0.0); }

  View of_country(int country) { return {data() + offset(country), rows_, years_, years_}; }
  ConstView of_country(int country) const { return {data() + offset(country), rows_, years_, years_}; }
  /// One row of every country, as [country, year].
  View across_countries(int row) {
    return {data() + static_cast<std::ptrdiff_t>(row) * years_, countries_, years_, offset(1)};
  }
  ConstView across_countries(int row) const {
    return {data() + static_cast<std::ptrdiff_t>(row) * years_, countries_, years_, offset(1)};
  }

 private:
  std::ptrdiff_t offset(int country) const { return static_cast<std::ptrdiff_t>(country) * rows_ * years_; }

  int countries_ = 0, rows_ = 0, years_ = 0;
  Buffer values_;
};

/// One country's part of a vector of unknowns, or of equations.
template <class Number>
struct CountryPart {
  /// [sector, year]: outputs or their markets, and prices or their indices.
  BasicView<Number> outputs, prices;
  /// The five rows of `unknown` or `equation`.
  BasicView<Number> aggregates;
  /// `outputs` and `prices` together.
  BasicView<Number> sectors;
};

/// Which countries and years this rank holds. Vectors of unknowns are laid out like a Stack.
struct Layout {
  Layout(const RankGrid& rank_grid, int country_count, int sector_count, int year_count);

  const RankGrid& grid;
  int all_countries, sectors, all_years;
  Slice countries, years;

  int unknowns() const { return 2 * sectors + unknown::count; }
  std::size_t size() const { return static_cast<std::size_t>(countries.count) * unknowns() * years.count; }
  Stack own_stack(int rows) const { return {countries.count, rows, years.count}; }
  Stack world_stack(int rows) const { return {all_countries, rows, years.count}; }

  /// `country` counts from this rank's first.
  template <class Number>
  CountryPart<Number> part(Number* vector, int country) const {
    const BasicView<Number> all{vector + static_cast<std::ptrdiff_t>(country) * unknowns() * years.count, unknowns(),
                                years.count, years.count};
    return {all.middle_rows(0, sectors), all.middle_rows(sectors, sectors),
            all.middle_rows(2 * sectors, unknown::count), all.middle_rows(0, 2 * sectors)};
  }

  /// Collective among the ranks that share years. Fills in the other ranks' countries of a world_stack.
  void share_with_all(Stack& world) const;
  /// The same. Adds up every rank's world_stack; afterwards only this rank's countries are right.
  void sum_to_owners(Stack& world) const;

  /// An array laid out like an own_stack, as a table [year, own country × row] that holds this rank's years.
  Table own_table(const double* local, int rows) const;
  /// Collective. Unknowns to and from a [year, country × unknown] table, whose rows the grid's ranks hold between them.
  Table gather_unknowns(const double* local) const;
  Buffer scatter_unknowns(const Table& part) const;
};

}  // namespace dyntrade::sectors
