#pragma once

#include <memory>
#include <optional>
#include <span>

#include "sectors/engine/layout.hpp"

namespace dyntrade::sectors {

/// Which derivatives a transposed product takes. The preconditioner asks for less than all of them.
struct Scope {
  /// Where set, every column has the slopes of this one of the rank's years, and other years are held fixed.
  std::optional<int> year;
  /// Whether each country's values in other countries' formulas are held fixed.
  bool each_country_alone = false;
};

/// An operation that links a country and year to others, such as a sum over trading partners or last year's value.
/// Its arguments and results are arrays of all this rank's countries and years. Every method is collective.
class Link {
 public:
  using Arrays = std::span<const Array>;
  virtual ~Link() = default;

  /// A link that is not linear keeps here what its derivatives will need.
  virtual void evaluate(Arrays arguments, Arrays results) { differentiate(arguments, results); }
  /// Sets the changes in the results from those in the arguments.
  virtual void differentiate(Arrays arguments, Arrays results) = 0;
  /// The transpose of that, which adds to the arguments.
  virtual void add_transposed(Arrays results, Arrays arguments, const Scope& scope) = 0;

  /// −1 where the result is the argument of last year, and 1 where it is that of next year.
  virtual int years_ahead() const { return 0; }
  /// Whether the result also keeps last year's result, to which the argument is added.
  virtual bool accumulates() const { return false; }
};

/// Last year's value, or next year's. `beyond` is the value before the first year, or after the last, and has one
/// column. The link refers to the layout, which must outlive it.
std::unique_ptr<Link> shift_in_time(const Layout& layout, int years_ahead, Array beyond);

/// y_t+1 = kept × y_t + x_t, from y_1 = `opening`. Both have one column.
std::unique_ptr<Link> running_total(const Layout& layout, Array opening, Array kept);

}  // namespace dyntrade::sectors
