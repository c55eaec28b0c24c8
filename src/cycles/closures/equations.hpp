#pragma once

#include <array>

#include "cycles/closures/steady_states.hpp"
#include "cycles/engine/equation_system.hpp"

namespace dyntrade::cycles::closures {

/// The equations of the economy under one closure, around one of its steady states. The shocks are to productivity in
/// traded goods, country 1's first.
struct World {
  World(const Economy& economy, Closure closure, const SteadyState& steady);

  EquationSystem model;
  std::array<Country<Number>, 2> countries;
  Number q;
  Number real_exchange_rate;
  /// W and b, in country 1's bundles. Complete markets have no b, and autarky has neither.
  Number inflow;
  Number bond;
};

}  // namespace dyntrade::cycles::closures
