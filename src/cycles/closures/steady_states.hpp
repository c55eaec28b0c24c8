#pragma once

#include <array>
#include <optional>
#include <vector>

#include "cycles/closures/country.hpp"

namespace dyntrade::cycles::closures {

struct SteadyState {
  /// ln q, where q is the price of good 2 over that of good 1.
  double log_q = 0;
  std::array<Country<double>, 2> countries;
  /// W, the resources that flow into country 1, in its bundles.
  double inflow = 0;
  /// q dz/dq over the volume of trade, where z is the excess demand for good 2.
  double slope = 0;

  double q() const { return std::exp(log_q); }
  double real_exchange_rate() const { return q() * countries[1].pC / countries[0].pC; }
  /// b, the bonds of country 1 whose interest pays for the inflow while population grows at the rate `growth`.
  double assets(double growth) const { return inflow / (1 - (1 + growth) * countries[0].M); }
};

struct SteadyStates {
  /// By rising q.
  std::vector<SteadyState> interior;
  /// Good 2 (the first) or good 1 is in excess supply at every price searched, so it may end up free.
  std::array<bool, 2> corner{};
  /// How far from 0 the search for ln q went.
  double reach = 0;
};

/// Excess demand for good 2 over the volume of trade, when the capital market is in its steady state. Assets are zero,
/// except under overlapping generations.
double excess_demand(const Economy& economy, Closure closure, double log_q);

/// The zeros of `excess_demand`. Under Uzawa discounting and complete markets each is an anchor: the closure's
/// constants can be set so that it is the steady state. `step` is that of the scan in ln q.
SteadyStates find_steady_states(const Economy& economy, Closure closure = Closure::autarky, double step = 0.01);

/// ln q of every steady state within 12 of the anchor's, once the constants of Uzawa discounting or of complete markets
/// are set at that anchor. The search does not assume that the anchor is among them.
std::vector<double> anchored_steady_states(const Economy& economy, Closure closure, const SteadyState& anchor);

/// Values of ε, sought between 0.01 and 4. They exist only for two equal countries.
struct Thresholds {
  /// Below it excess demand slopes upward at q = 1.
  std::optional<double> pitchfork;
  /// The largest with more than one steady state. Between the two, if they differ, there are five.
  std::optional<double> multiplicity;
};
Thresholds find_thresholds(Economy economy, Closure closure = Closure::autarky);

}  // namespace dyntrade::cycles::closures
