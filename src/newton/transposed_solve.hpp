#pragma once

#include "newton/system.hpp"

namespace dyntrade {

struct TransposedSolution {
  /// This rank's part of λ, in the order of the equations.
  Buffer multipliers;
  int krylov_iterations = 0;
};

/// Collective. Solves Jᵀλ = `slopes` at the point last evaluated, until the error is `accuracy` times the length of
/// `slopes`, or throws NoSolution. The system must have been factored, and one factoring serves many solves.
///
/// Where `slopes` are those of a gain W(x), a change du in any parameter of F moves the gain by −λᵀ (∂F/∂u) du.
TransposedSolution solve_transposed(NonlinearSystem& system, const Buffer& slopes, double accuracy);

}  // namespace dyntrade
