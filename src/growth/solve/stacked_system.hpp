#pragma once

#include <memory>
#include <string>

#include "growth/solve/numeraire.hpp"
#include "growth/solve/trade_sums.hpp"
#include "newton/system.hpp"

namespace dyntrade {

class Preconditioner;

/// Every equation of a Problem, for all countries and years, on plain arrays laid out as the Layout says.
/// Every method but the accessors is collective over the grid.
class StackedSystem final : public NonlinearSystem {
 public:
  StackedSystem(const Layout& layout, const Problem& problem);
  ~StackedSystem() override;

  const Communicator& ranks() const override { return layout_.grid.all(); }
  std::size_t size() const override { return layout_.cells() * unknown::count; }
  void evaluate(const double* x, double* error) override;
  void hold(const double* x) override { view_.x = x; }
  void differentiate(const double* step, double* change) override;
  void factor() override;
  void precondition(const double* error, double* step) override;
  /// An error that is not a number counts as the largest.
  std::string describe_worst(const double* error) const override;
  /// The table is [year, country × unknown].
  Table gather(const double* x) const override { return layout_.gather_unknowns(x); }
  Buffer scatter(const Table& part) const override;

  /// This rank's own tables of `reported`; not collective. Nominal values are in the solver's floating units.
  std::vector<Table> levels() const;

  const Layout& layout() const { return layout_; }
  const Problem& problem() const { return problem_; }
  const KernelView& view() const { return view_; }
  TradeSums& sums() { return sums_; }
  Numeraire& numeraire() { return numeraire_; }

 private:
  void fill_given();
  TradeArrays allocate_trade_arrays();
  void pass_stocks_on(const double* x, Buffer& stocks);
  void sum_over_partners(const TradeArrays& trade);

  const Layout& layout_;
  const Problem& problem_;
  TradeSums sums_;
  Numeraire numeraire_;
  std::vector<int> regime_;
  Buffer given_;
  Arrays storage_;
  /// What crosses the ends of this rank's years, each [block][stock_count][lane].
  Buffer stocks_, stocks_step_, outgoing_, next_euler_;
  TradeArrays slopes_;
  KernelView view_;
  /// Made when first needed, since the paper's algorithms need none.
  std::unique_ptr<Preconditioner> preconditioner_;
};

}  // namespace dyntrade
