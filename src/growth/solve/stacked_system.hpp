#pragma once

#include <string>

#include "growth/solve/numeraire.hpp"
#include "growth/solve/trade_sums.hpp"

namespace dyntrade {

/// Every equation of a Problem, for all countries and years, on plain arrays laid out as the Layout says.
/// Every method but the accessors is collective over the grid.
class StackedSystem {
 public:
  StackedSystem(const Layout& layout, const Problem& problem);
  StackedSystem(const StackedSystem&) = delete;
  StackedSystem& operator=(const StackedSystem&) = delete;

  /// The error in every equation.
  void evaluate(const double* x, double* error);
  /// Says where the point last evaluated is kept from now on, since derivatives and levels read it.
  void hold(const double* x) { view_.x = x; }
  /// The exact Jacobian times `step`.
  void differentiate(const double* step, double* change);

  /// The tables of `reported`, [year, country], on rank 0. Nominal values are in the solver's floating units.
  std::vector<Table> levels() const;
  /// Names the equation, country and year of the largest error; one that is not a number counts as largest.
  std::string describe_worst(const double* error) const;

  const Layout& layout() const { return layout_; }
  const Problem& problem() const { return problem_; }
  const KernelView& view() const { return view_; }
  TradeSums& sums() { return sums_; }
  Numeraire& numeraire() { return numeraire_; }

 private:
  void fill_given();
  TradeArrays allocate_trade_arrays(Buffer& storage) const;
  void pass_stocks_on(const double* x, Buffer& stocks);
  void sum_over_partners(const TradeArrays& trade);

  const Layout& layout_;
  const Problem& problem_;
  TradeSums sums_;
  Numeraire numeraire_;
  std::vector<int> regime_;
  Buffer given_, tape_, trade_storage_, slope_storage_;
  /// What crosses the ends of this rank's years, each [block][2][lane].
  Buffer stocks_, stocks_step_, outgoing_, next_outlook_;
  TradeArrays slopes_;
  KernelView view_;
};

}  // namespace dyntrade
