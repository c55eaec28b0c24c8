#pragma once

#include <optional>

#include "cycles/engine/linear_algebra.hpp"

namespace dyntrade::cycles {

/// The dynamic core of a linear model, in its states s and the terms f that it takes expectations of:
///
///     earlier [s(t-1); f(t)] + later [s(t); E f(t+1)] = 0
struct Pencil {
  int states = 0;
  Matrix earlier;
  Matrix later;

  int expectations() const { return earlier.rows() - states; }
};

struct PencilSolution {
  /// Unsorted, with the infinite ones; NaN if the equations leave something undetermined.
  Roots roots;
  /// X in f(t) = X s(t-1), where as many roots as states have a modulus within the bound and they span the states.
  std::optional<Matrix> expectation_rule;
};

PencilSolution solve_by_qz(const Pencil& pencil, double bound);

/// Needs only products and LU factors. Nothing if it breaks down or finds no rule, which leaves the verdict to QZ.
std::optional<PencilSolution> solve_by_cyclic_reduction(const Pencil& pencil, double bound);

}  // namespace dyntrade::cycles
