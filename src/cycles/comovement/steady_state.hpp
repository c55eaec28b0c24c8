#pragma once

#include <vector>

#include "cycles/comovement/economy.hpp"

namespace dyntrade::cycles::comovement {

/// Trade is balanced, so it is the same under every closure. The last country's final good is the unit of account.
struct SteadyState {
  /// Of the final good, by country.
  std::vector<double> price;
  /// In that good, per head. Output equals absorption.
  std::vector<double> wage;
  std::vector<double> output;
  /// [country, sector]: the price of what it makes, and the price index of what it buys.
  Table producer_price;
  Table sector_price;
  /// By sector, [importer, exporter]: values with costs included, and home sales on the diagonal.
  std::vector<Table> flows;

  double purchases(int importer, int sector) const;
  double sales(int exporter, int sector) const;
  /// In total, in the unit of account.
  double gdp(int country) const;
  /// Exports over GDP.
  double openness(int country) const;
  /// The two countries' trade with each other over their joint GDP.
  double intensity(int first, int second) const;
};

/// Throws NoSolution if trade cannot be balanced.
SteadyState find_steady_state(const Economy& economy, const Parameters& parameters);

/// The productivities, [country, sector], whose steady state has these producer prices up to the unit of account, and
/// output per head of 1 in the first country (A.137 to A.141). Throws NoSolution unless trade links all countries.
Table productivity_from_prices(const Economy& economy, const Parameters& parameters, const Table& producer_price);

}  // namespace dyntrade::cycles::comovement
