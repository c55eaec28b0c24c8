#pragma once

#include <vector>

#include "sectors/engine/array.hpp"

namespace dyntrade::sectors {

/// One year of a linear model. It takes its unknowns x, the states s that last year left, and the values l that it
/// foresees of next year. It gives its equations, some extra results, the states s′ that it leaves, and the values f
/// that last year foresaw.
struct YearShape {
  YearShape(int unknown_count, int extra_count, int state_count, int lead_count)
      : unknowns{0, unknown_count},
        states{unknown_count, state_count},
        leads{states.past(), lead_count},
        extras{unknown_count, extra_count},
        next_states{extras.past(), state_count},
        foreseen{next_states.past(), lead_count} {}

  /// The rows of its matrix of slopes, and the columns. The equations have the same places as the unknowns.
  Slice unknowns, states, leads;
  Slice extras, next_states, foreseen;
  int inputs() const { return leads.past(); }
  int outputs() const { return foreseen.past(); }
};

/// Solves such a model over all years, for one economy whose slopes are constant within each of a few runs of years.
/// The first states, and what the last year foresees, are zero.
///
/// Within a run, l = s′P + g, where P is the stable solution that would hold if the run went on for ever. Then g
/// follows from a recursion backward in time, and s from one forward. One more pair of recursions makes up for the
/// run's end. So a run needs the memory of one year, and the rest is matrix products over all its years. Vectors are
/// rows.
class Recursion {
 public:
  /// The runs cover the years in order.
  Recursion(const YearShape& shape, const std::vector<Slice>& runs);

  /// [input, output], to be filled in before each `factor`, which overwrites them.
  View slopes(std::size_t run) const { return runs_[run].slopes.of_country(0); }
  void factor();

  /// All three are [entry, year]. It sets the unknowns at which the equations equal `errors`, and adds to `extras`.
  /// `errors` and `unknowns` may be the same.
  void solve(ConstView errors, View unknowns, View extras) const;
  void solve_transposed(ConstView unknowns, ConstView extras, View errors) const;

 private:
  struct Run {
    Slice years;
    /// Once factored, it takes (errors, s, g) and gives (x, extras, s′, f).
    Stack slopes;
    /// The g of its last year follows from three things: next year's f at s = 0, the states that the run would leave if
    /// it began with none and that g were zero, and the states that it begins with.
    Matrix by_next_year, by_end, by_start;
    /// How that g moves the first year's f.
    Matrix reach;
  };
  /// One of the steps of a solve: `to += from × matrix`, or a recursion through the rows of `from` with that matrix.
  struct Step {
    enum class Kind { product, copy, forward, backward } kind;
    View from, to;
    ConstView matrix;

    void take(bool transposed) const;
  };
  struct Work;

  Matrix factor_run(Run& run, const Matrix& later) const;
  std::vector<Step> steps(const Work& work) const;

  YearShape shape_;
  std::vector<Run> runs_;
};

}  // namespace dyntrade::sectors
