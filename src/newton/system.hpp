#pragma once

#include <memory>
#include <stdexcept>
#include <string>

#include "base/table.hpp"
#include "newton/buffer.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade {

/// A system of equations F(x) = 0, spread over a group of ranks. This is all that Newton's method, continuation and
/// checkpoints know of a model.
///
/// Each rank holds a part of x and an equally long part of F, in any order that the system likes. The equations are
/// to be scaled so that one absolute tolerance suits them all. Every method but `ranks`, `size`, `hold`,
/// `factoring_cost`, `refine` and `krylov_basis` is collective.
class NonlinearSystem {
 public:
  NonlinearSystem() = default;
  NonlinearSystem(const NonlinearSystem&) = delete;
  NonlinearSystem& operator=(const NonlinearSystem&) = delete;
  virtual ~NonlinearSystem() = default;

  virtual const Communicator& ranks() const = 0;
  /// The length of this rank's part of x.
  virtual std::size_t size() const = 0;

  /// Writes F(x). The methods below work at the point last evaluated.
  virtual void evaluate(const double* x, double* error) = 0;
  /// Says that the point last evaluated is now kept at `x`, for a system that reads it again rather than copy it.
  virtual void hold(const double* /*x*/) {}
  /// Writes the Jacobian times `step`.
  virtual void differentiate(const double* step, double* change) = 0;

  /// Prepares an approximate inverse of the Jacobian. Near a solution, one factoring serves several Newton steps.
  virtual void factor() = 0;
  /// How many Krylov iterations take about as long. Far from a solution, it is done again after that many.
  virtual int factoring_cost() const { return 0; }
  /// Makes later factorings more exact, and more costly. Returns false where the system has nothing better left.
  virtual bool refine() { return false; }
  /// Writes that inverse times `error`.
  virtual void precondition(const double* error, double* step) = 0;

  /// The transposes of `differentiate` and of `precondition`. Newton's method needs neither, so a system may lack them.
  virtual void differentiate_transposed(const double* /*weights*/, double* /*slopes*/) {
    throw std::logic_error("this system has no transposed Jacobian");
  }
  virtual void precondition_transposed(const double* /*slopes*/, double* /*weights*/) {
    throw std::logic_error("this system has no transposed preconditioner");
  }

  /// The most Krylov iterations between restarts. Each keeps two vectors as long as x.
  virtual int krylov_basis() const { return 30; }

  /// Names the largest error, as in "the budget equation of USA in year 3, off by 0.02".
  virtual std::string describe_worst(const double* error) const = 0;

  /// Turns x into a table that does not depend on the ranks, though they hold its rows between them
  /// (parallel/spread.hpp). Checkpoints store this table.
  virtual Table gather(const double* x) const = 0;
  /// The reverse, however the rows are held. Throws InputError on every rank where the table has the wrong shape.
  virtual Buffer scatter(const Table& part) const = 0;
};

/// A system that was last evaluated at its solution, and this rank's part of that.
struct SolvedSystem {
  /// Such as "path".
  std::string name;
  std::shared_ptr<NonlinearSystem> system;
  Buffer x;
};

}  // namespace dyntrade
