#pragma once

// The households of dynamics/model/households.hpp, as functions from a year's inputs to its outputs.

#include <array>

#include "dynamics/model/households.hpp"
#include "dynamics/solve/problem.hpp"
#include "sectors/solve/sector_layout.hpp"

namespace dyntrade::sectors {

/// The five of `unknown` come first. Capital and prices are in logs.
namespace input {
enum : int { opening_capital = unknown::count, opening_assets, price_consumption, price_investment, count };
}  // namespace input

namespace output {
enum : int {
  /// This year's terms of four equations. The budget leaves out tariff revenue and transfers.
  budget,
  capital,
  investment,
  saving,
  /// The right sides of last year's two Euler equations.
  next_for_investment,
  next_for_saving,
  /// E_c/Y and E_x/Y.
  consumption_share,
  investment_share,
  count
};
constexpr int of_equation(int row) { return row - equation::budget; }
static_assert(of_equation(equation::saving) == saving && of_equation(equation::capital) == capital);
}  // namespace output

/// The input that holds the capital used in production. A steady state uses the capital that it leaves.
inline int capital_in_use(const Rules& rules) {
  return rules.stationary ? int{unknown::capital} : int{input::opening_capital};
}

struct HouseholdInputs {
  std::array<double, input::count> values;
  double log_population;
  bool is_terminal;
};

struct HouseholdValues {
  std::array<double, output::count> outputs;
  double log_price_capital;
};

using HouseholdSlopes = Eigen::Matrix<double, output::count, input::count>;

class CountryHousehold {
 public:
  /// It refers to the problem, which must outlive it.
  CountryHousehold(const Problem& problem, int country);

  HouseholdValues values(const HouseholdInputs& inputs) const;
  /// The exact derivatives of the outputs.
  HouseholdSlopes slopes(const HouseholdInputs& inputs) const;

  double opening_log_capital() const { return opening_.log_capital; }
  double opening_assets() const { return opening_.assets; }

 private:
  const Rules* rules_;
  Household<double> given_;
  Stocks<double> opening_;
};

}  // namespace dyntrade::sectors
