#pragma once

#include "sectors/engine/workspace.hpp"

namespace dyntrade::sectors {

/// The values of some formulas at a point. It refers to the formulas, which must outlive it and grow no more.
class Evaluation {
 public:
  /// It computes the errors in `equations`, which may be none, and keeps the values of the nodes `kept`.
  Evaluation(const Formulas& formulas, std::vector<Formulas::Place> equations, const std::vector<int>& kept);

  /// Collective.
  void run(const double* x, double* error);
  /// Of a node that is kept or given.
  const Array& value(int node) const { return values_.whole(node); }

 private:
  const Formulas& formulas_;
  std::vector<Formulas::Place> equations_;
  Workspace values_;
};

}  // namespace dyntrade::sectors
