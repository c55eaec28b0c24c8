#pragma once

#include "sectors/engine/derivatives.hpp"

namespace dyntrade::sectors {

/// Slopes for each economy of one level of the preconditioner: this rank's countries, or the world as one country.
/// A spillover is the error that one country's step leaves in the world's equations, through the other countries.
template <class Slopes>
struct TwoLevels {
  Slopes countries, spillovers, world;
};

/// Collective among the ranks that share years. Divides each country's values by their sum over all countries.
void make_shares(const Layout& layout, Stack& values);

/// One derivative in a country's block, [economy, 1, own year].
struct YearlySlope {
  int row, column;
  Stack values;
};

/// Cuts a model's Jacobian in two, and finds both parts from the formulas.
///
/// The sectors' block holds all that is by sector. It takes a few values of the whole country, the *drivers*, such as
/// spending on consumption. It gives a few back, the *responses*, such as value added. The country's block holds the
/// rest, and links the years. Amounts of money are measured in the country's GDP, so that one year's slopes can serve
/// for others.
class Blocks {
 public:
  /// `nodes` are those of with_short_cuts. It refers to the formulas, which must outlive it.
  Blocks(const Formulas& formulas, std::vector<Node> nodes);

  int drivers() const { return static_cast<int>(drivers_.size()); }
  int responses() const { return static_cast<int>(responses_.size()); }
  /// The country's block has these rows: its equations, the values that last year looks ahead to, and the drivers.
  struct Rows {
    Slice equations, foreseen, drivers;
  } rows;
  /// Its columns are its unknowns, those of last year, the responses, and next year's foreseen values.
  struct Columns {
    Slice unknowns, last_year, responses, next_year;
  } columns;

  /// The nodes, besides the slopes, that an Evaluation must keep for the next two.
  std::vector<int> kept() const;
  /// Collective among the ranks that share years. The sectors' block in one year, with other years held fixed. It is
  /// transposed: [economy, unknown or driver, equation or response].
  TwoLevels<Stack> of_sectors(const Evaluation& values, int year) const;
  /// The same. Those slopes of the country's block that are not zero throughout.
  TwoLevels<std::vector<YearlySlope>> of_country(const Evaluation& values) const;

 private:
  void find_boundary(const std::vector<int>& needed);
  void find_links_in_time(const std::vector<int>& needed);
  bool is_money(int node) const;
  /// [own country, equation or response, 1]: each country's part in the world's equations.
  Stack sector_weights(const Evaluation& values, int year) const;

  const Formulas& formulas_;
  const Layout& layout_;
  std::vector<Node> nodes_;
  std::vector<char> in_sectors_;
  std::vector<int> drivers_, responses_;
  Derivatives::Places sector_inputs_, sector_outputs_, country_inputs_, country_outputs_;
};

}  // namespace dyntrade::sectors
