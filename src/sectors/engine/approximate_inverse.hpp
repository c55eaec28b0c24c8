#pragma once

#include "sectors/engine/evaluation.hpp"

namespace dyntrade::sectors {

/// Some years, which share the sectors' slopes of one of them.
struct Period {
  Slice years;
  int typical_year;
};

/// An approximate inverse of the Jacobian of some formulas, in two levels; docs/sectors.md describes it.
///  1. Each country alone, with all foreign terms frozen.
///  2. The world as one country, which corrects what the foreign terms leave over by one change in all countries.
/// Every method is collective.
class ApproximateInverse {
 public:
  virtual ~ApproximateInverse() = default;

  virtual void factor(const Evaluation& values) = 0;
  virtual void apply(const double* error, double* step) = 0;
  virtual void apply_transposed(const double* step, double* error) = 0;
};

/// `to` += `from`, in the rows of the unknowns that are free. One of the two is the world's, and the other by country.
inline void add_where_free(const Formulas& formulas, const Array& from, const Array& to) {
  for (const Entry& unknown : formulas.layout().unknowns) {
    const Slice rows = formulas.layout().rows_of(unknown.name);
    const auto hint = formulas.hints.free.find(unknown.name);
    const Array free = formulas.nodes()[hint != formulas.hints.free.end() ? hint->second.node : Formulas::one].given;
    add(to.rows_in(rows), Function::product, {free, from.rows_in(rows)});
  }
}

}  // namespace dyntrade::sectors
