#pragma once

namespace dyntrade {

/// Ranks along countries and along years; 0 × 0 lets the solver choose.
struct GridShape {
  int countries = 0;
  int years = 0;
};

}  // namespace dyntrade
