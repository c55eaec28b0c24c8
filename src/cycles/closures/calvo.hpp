#pragma once

#include <string>

#include "cycles/engine/equation_system.hpp"

namespace dyntrade::cycles::closures {

/// Staggered contracts (Calvo 1983) to first order around zero inflation, where their dispersion has no effect:
///
///     π − γ π₋ = β (π' − γ π) + (1 − ξ)(1 − βξ)/ξ × gap / damping
///
/// π is the log of the contracts' inflation, and the gap is the log of the flexible price over the actual one.
struct Contracts {
  double beta = 0;
  /// ξ and γ. With ξ = 0 the gap is always closed.
  double stickiness = 0;
  double indexation = 0;
  /// Above 1 where a seller's marginal cost rises with its own sales, as a worker's does.
  double damping = 1;

  /// `inflation` is a gross rate, and one of the model's variables.
  void add_to(EquationSystem& model, const std::string& name, const Number& inflation,
              const Number& flexible_over_actual) const {
    const Number unindexed = log(inflation) - indexation * log(last(inflation));
    model.equation(name, stickiness * (unindexed - beta * next(unindexed)),
                   (1 - stickiness) * (1 - beta * stickiness) / damping * log(flexible_over_actual));
  }
};

}  // namespace dyntrade::cycles::closures
