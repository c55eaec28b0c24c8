#pragma once

#include <array>

#include "cycles/customer_capital/steady_state.hpp"
#include "cycles/engine/equation_system.hpp"

namespace dyntrade::cycles::customer_capital {

/// The equations around a steady state. The shocks are home technology, foreign technology, and ln τ, a random walk
/// that has no variance and is there for the tariff experiment.
struct World {
  World(const Parameters& parameters, const SteadyState& steady);

  EquationSystem model;
  std::array<Country<Number>, 2> countries;
  /// The price of the foreign final good in home units.
  Number x;
};

/// One country as a statistician would measure it, at steady-state prices.
struct Accounts {
  Accounts(const World& world, int country, double labour_share);

  Number gdp, consumption, investment, hours, tfp;
  /// Over GDP.
  Number net_exports;
  Number export_price, import_price, home_price;
  /// Imports over the rest of absorption, and their relative price: the two sides of the short-run elasticity.
  Number import_ratio, import_price_ratio;
  /// The retail price of this country's good abroad over its price at home.
  Number retail_gap;
};

}  // namespace dyntrade::cycles::customer_capital
